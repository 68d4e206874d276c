gmp_dep = dependency('gmpxx', version: '>=6.2.0')
# Before this version, XXH3 gave other values.
xxhash_dep = dependency('libxxhash', version: '>=0.8.0')
threads_dep = dependency('threads')

public_includes = include_directories('include')
internal_includes = include_directories('.')

# Without fused multiply-adds every kernel rounds alike, so the output is the same on every CPU.
lib_args = ['-ffp-contract=off', '-DAIVF_VERSION="@0@"'.format(meson.project_version())]
# A model or a transform that some switch lacks must not build.
lib_args += '-Werror=switch'

# Every call must work on a stack of 64 KiB, and on a smaller one must not jump the guard page.
lib_args += ['-Wvla', '-Walloca']
# Code for Windows always probes its stack, and this flag makes MinGW's GCC 12 crash.
if host_machine.system() != 'windows'
  lib_args += cpp.get_supported_arguments('-fstack-clash-protection')
endif
if get_option('b_sanitize') == 'none' and get_option('optimization') in ['2', '3']
  lib_args += '-Wframe-larger-than=16384'
endif

# On Windows, GCC spills AVX registers with aligned moves to a stack that it has not aligned.
if host_machine.system() == 'windows' and cpp.get_id() == 'gcc'
  lib_args += '-Wa,-muse-unaligned-vector-move'
endif

lib_sources = []
subdir('base')
subdir('c_api')
subdir('code')
subdir('container')
subdir('design')
subdir('dictionary')
subdir('kernels')
subdir('plan')
subdir('stream')
subdir('train')
subdir('transform')

aivf_static = static_library(
  'aivf_core',
  lib_sources,
  cpp_args: lib_args,
  cpp_pch: 'pch/standard.hpp',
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

# The Python module holds the library, and is all that a wheel installs.
if for_wheel
  subdir_done()
endif

version_script = meson.current_source_dir() / 'libaivf.map'
aivf_library = library(
  'aivf',
  link_whole: aivf_static,
  link_args: cpp.get_supported_link_arguments('-Wl,--version-script=' + version_script),
  link_depends: version_script,
  dependencies: [gmp_dep, xxhash_dep, threads_dep],
  soversion: 3,
  install: true,
)
aivf_dep = declare_dependency(link_with: aivf_library, include_directories: public_includes)
meson.override_dependency('aivf', aivf_dep)

install_subdir('include', install_dir: get_option('includedir'), strip_directory: true)

# What a C program must add when it links the static library.
uses_libcxx = cpp.get_define('_LIBCPP_VERSION', prefix: '#include <version>') != ''
runtime_libraries = [uses_libcxx ? '-lc++' : '-lstdc++', '-lm']

subdir('cmake')
import('pkgconfig').generate(
  aivf_library,
  description: 'Compression with optimal almost instantaneous variable-to-fixed codes',
  libraries_private: runtime_libraries,
)
