doctest_dep = dependency('doctest')
test_main = static_library('test_main', 'main.cpp', dependencies: doctest_dep)
test_dep = declare_dependency(
  link_whole: test_main,
  dependencies: [aivf_internal_dep, doctest_dep],
  include_directories: include_directories('.'),
)

subdir('design')
subdir('unit')
