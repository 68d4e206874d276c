lib_sources += files(
  'block_decoder.cpp',
  'block_encoder.cpp',
  'block_layout.cpp',
  'block_outline.cpp',
  'checksum.cpp',
  'clustering.cpp',
  'code_book.cpp',
  'code_maker.cpp',
  'compressor.cpp',
  'decompressor.cpp',
  'inspector.cpp',
  'record_scanner.cpp',
  'record_writer.cpp',
  'shared_code.cpp',
  'stream_writer.cpp',
  'workers.cpp',
)

if meson.get_compiler('cpp').has_function(
  'XXH3_64bits_withSeed_dispatch',
  prefix: '#include <xxh_x86dispatch.h>',
  dependencies: xxhash_dep,
)
  lib_args += '-DAIVF_HAVE_XXH_DISPATCH'
endif
