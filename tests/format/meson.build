format_environment = cli_environment + {
  'PYTHONPATH': meson.current_source_dir() + ':' + meson.current_source_dir() / '../cli',
}

test(
  'golden',
  python,
  args: ['-m', 'unittest', 'test_golden'],
  env: format_environment,
  depends: aivfz,
  suite: 'format',
  timeout: 300,
)
