unit_tests = executable(
  'unit_tests',
  'checks_test.cpp',
  'codec_test.cpp',
  'fields_test.cpp',
  'items_test.cpp',
  'kernels_test.cpp',
  'matches_test.cpp',
  'memory_test.cpp',
  'models_test.cpp',
  'numbers_test.cpp',
  'reader_test.cpp',
  'samples.cpp',
  'states_test.cpp',
  'streaming_test.cpp',
  dependencies: test_dep,
  override_options: ['optimization=1'],
)

foreach name : [
  'codec', 'fields', 'kernels', 'matches', 'memory', 'models', 'numbers', 'reader', 'states',
  'streaming', 'checks', 'items',
]
  test(
    name,
    unit_tests,
    args: ['--source-file=*@0@_test.cpp'.format(name)],
    suite: name in ['reader', 'streaming'] ? ['unit', 'threads'] : ['unit'],
    timeout: 120,
  )
endforeach
