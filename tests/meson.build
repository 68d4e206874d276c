subdir('cross')
python = find_program('python3', required: tests_option)
if python.found()
  subdir('api')
  subdir('bench')
  subdir('layout')
  if tool_option.allowed()
    subdir('cli')
    subdir('format')
  endif
endif
if python_package.length() > 0 and not for_wheel
  subdir('python')
endif

# Debian's package has no pkg-config file, and finding it by name would take CMake.
doctest_dep = dependency('doctest', required: false)
# Meson remembers a missing header even after it is installed. The argument makes the check a new
# one once the tests are asked for, as by `./dev test` after `./dev run`.
if not doctest_dep.found() and cpp.has_header(
  'doctest/doctest.h',
  args: tests_option.enabled() ? ['-DTESTS_ARE_REQUIRED'] : [],
  required: tests_option,
)
  doctest_dep = declare_dependency()
endif
if not doctest_dep.found()
  warning('doctest is not installed, so the unit tests are left out')
  subdir_done()
endif

test_main = static_library('test_main', 'main.cpp', dependencies: doctest_dep)
test_dep = declare_dependency(
  link_whole: test_main,
  dependencies: [aivf_internal_dep, doctest_dep],
  include_directories: include_directories('.'),
)

subdir('design')
subdir('dictionary')
subdir('unit')
subdir('embedding')
subdir('hostile')
if python.found()
  subdir('fuzz')
endif
