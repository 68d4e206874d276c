executable('aivfz-bench-solvers', 'solvers.cpp', dependencies: aivf_internal_dep)

cpp = meson.get_compiler('cpp')

# Only the static libzstd lets its Huffman functions be called directly.
bench_zstd = dependency('libzstd', version: '>=1.5.0', static: true, required: bench_option)
bench_deps = [
  bench_zstd,
  dependency('CLI11', required: bench_option),
  dependency('fmt', required: bench_option),
  dependency('nlohmann_json', required: bench_option),
]
foreach dep : bench_deps
  if not dep.found()
    message('aivfz-bench is left out: it needs libzstd, CLI11, fmt and nlohmann_json')
    subdir_done()
  endif
endforeach

bench_sources = files(
  'block_codec.cpp',
  'block_rows.cpp',
  'block_size_modes.cpp',
  'chart.cpp',
  'comparison.cpp',
  'dictionary_codecs.cpp',
  'dictionary_modes.cpp',
  'file_modes.cpp',
  'inputs.cpp',
  'json.cpp',
  'long_modes.cpp',
  'main.cpp',
  'measure.cpp',
  'peer_modes.cpp',
  'pieces_mode.cpp',
  'plots.cpp',
  'process.cpp',
  'ratios.cpp',
  'regret_mode.cpp',
  'rows.cpp',
  'sample.cpp',
  'startup_mode.cpp',
  'table.cpp',
  'xz_rows.cpp',
  'zstd_rows.cpp',
)

bench_config = configuration_data()
bench_config.set_quoted('BENCH_BUILD', ' '.join(cpp.get_id(), cpp.version(), get_option('buildtype')))
bench_config.set_quoted('BENCH_BUILD_DIR', meson.project_build_root())
bench_config.set_quoted('BENCH_CORPORA_DIR', meson.project_source_root() / 'corpora')
bench_config.set_quoted('BENCH_ZSTD_VERSION', bench_zstd.version())

# huff0.cpp declares zstd's internals itself, so it is kept to the versions known to match.
if (
  bench_zstd.version().version_compare('>=1.5.4')
  and bench_zstd.version().version_compare('<=1.5.7')
  and cpp.has_function('HUF_compress4X_repeat', dependencies: bench_zstd)
)
  bench_sources += files('huff0.cpp')
  bench_config.set('BENCH_HAS_HUF', true)
endif

bench_htscodecs = cpp.find_library('htscodecs', required: false)
bench_config.set(
  'BENCH_HAS_HTSCODECS',
  bench_htscodecs.found() and cpp.has_header_symbol('htscodecs/rANS_static4x16.h', 'RANS_ORDER_X32'),
)
bench_lz4 = dependency('liblz4', required: false)
bench_config.set('BENCH_HAS_LZ4', bench_lz4.found())
bench_lzma = dependency('liblzma', required: false)
bench_config.set('BENCH_HAS_LZMA', bench_lzma.found())
bench_config.set(
  'BENCH_HAS_XXH_DISPATCH',
  cpp.has_header('xxh_x86dispatch.h', dependencies: xxhash_dep)
  and cpp.has_function('XXH3_64bits_dispatch', dependencies: xxhash_dep),
)

aivfz_bench = executable(
  'aivfz-bench',
  bench_sources,
  configure_file(output: 'bench_config.hpp', configuration: bench_config),
  dependencies: [aivf_static_dep, xxhash_dep, bench_deps, bench_htscodecs, bench_lz4, bench_lzma],
)
