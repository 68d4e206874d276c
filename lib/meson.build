gmp_dep = dependency('gmpxx')
xxhash_dep = dependency('libxxhash')
threads_dep = dependency('threads')

public_includes = include_directories('include')
internal_includes = include_directories('.')

# Without fused multiply-adds every kernel rounds alike, so the output is the same on every CPU.
lib_args = ['-ffp-contract=off', '-DAIVF_VERSION="@0@"'.format(meson.project_version())]

lib_sources = files('base/cpu.cpp', 'base/histogram.cpp', 'base/version.cpp')
subdir('code')
subdir('design')
subdir('kernels')
subdir('model')
subdir('stream')

aivf_static = static_library(
  'aivf_core',
  lib_sources,
  cpp_args: lib_args,
  include_directories: [public_includes, internal_includes],
  dependencies: [gmp_dep, xxhash_dep, threads_dep],
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)

# The public API, linked statically: the tool starts faster that way.
aivf_static_dep = declare_dependency(
  link_with: aivf_static,
  include_directories: public_includes,
  dependencies: threads_dep,
)

# For tests and fuzzers, which also reach inside.
aivf_internal_dep = declare_dependency(
  dependencies: [aivf_static_dep, gmp_dep, xxhash_dep.partial_dependency(compile_args: true)],
  include_directories: internal_includes,
)
