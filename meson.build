project(
  'aivfz',
  'c',
  'cpp',
  version: '3.0.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: [
    'cpp_std=c++20',
    'c_std=c11',
    'buildtype=release',
    'warning_level=3',
    'default_library=both',
  ],
)

cpp = meson.get_compiler('cpp')
# In C++20, GCC 12 warns about plain uses of std::string, under whichever name is left on.
misreads_strings = cpp.get_id() == 'gcc' and cpp.version().version_compare('<13')
if misreads_strings
  add_project_arguments(
    '-Wno-array-bounds',
    '-Wno-restrict',
    '-Wno-stringop-overflow',
    language: 'cpp',
  )
endif

for_wheel = get_option('wheel')
only_library = meson.is_subproject() or for_wheel
tool_option = get_option('tool').disable_auto_if(meson.is_subproject())
hdf5_option = get_option('hdf5').disable_auto_if(
  meson.is_subproject() or host_machine.system() == 'windows',
)
tests_option = get_option('tests').disable_auto_if(only_library)
bench_option = get_option('bench').disable_auto_if(only_library)

subdir('lib')
if tool_option.allowed()
  subdir('apps')
endif
if bench_option.allowed()
  subdir('bench')
endif

# A module exports only its entry points, so it cannot clash with another libaivf.
hide_library = cpp.get_supported_link_arguments('-Wl,--exclude-libs,ALL')
python_package = []
# A module with a sanitizer cannot be loaded into an interpreter without.
with_python = for_wheel or (tests_option.enabled() and get_option('b_sanitize') == 'none')
if with_python
  # Meson's own interpreter, or under pip the one that is being installed into.
  package_python = import('python').find_installation(pure: false, required: for_wheel)
endif
if hdf5_option.allowed()
  subdir('hdf5')
endif
if with_python
  subdir('python')
endif
if tests_option.allowed()
  subdir('tests')
endif
