train_tests = executable(
  'train_tests',
  'train_test.cpp',
  '../unit/samples.cpp',
  dependencies: test_dep,
  override_options: ['optimization=1'],
)
test('trainer', train_tests, suite: 'dictionary', timeout: 300)
test('sharing', train_tests, args: '--test-case=*threads*', suite: 'threads', timeout: 300)

if python.found() and tool_option.allowed()
  test(
    'frames',
    python,
    args: ['-m', 'unittest', 'test_items'],
    workdir: meson.current_source_dir(),
    env: format_environment,
    depends: aivfz,
    suite: 'dictionary',
    timeout: 300,
  )
endif
