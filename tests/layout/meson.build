test(
  'includes',
  python,
  args: ['-B', '-m', 'unittest', 'test_includes'],
  workdir: meson.current_source_dir(),
  suite: 'layout',
)

test(
  'type_names',
  python,
  args: ['-B', '-m', 'unittest', 'test_names'],
  workdir: meson.current_source_dir(),
  suite: 'layout',
)
