# Loaded into the tool, so it must not depend on a sanitizer's runtime.
faults = shared_module(
  'faults',
  'faults.c',
  c_args: '-fno-sanitize=all',
  link_args: '-fno-sanitize=all',
  dependencies: dependency('dl'),
)

cli_environment = {
  'AIVFZ': aivfz.full_path(),
  'AIVFZ_FAULTS': faults.full_path(),
  'AIVFZ_SANITIZE': get_option('b_sanitize'),
  'PYTHONDONTWRITEBYTECODE': '1',
}

foreach name : [
  'design', 'failures', 'files', 'names', 'options', 'pipes', 'removal', 'reports', 'terminal',
  'weights', 'habits', 'holes', 'manuals',
  'ranges', 'markov', 'recover', 'train',
]
  test(
    name,
    python,
    args: ['-m', 'unittest', 'test_' + name],
    workdir: meson.current_source_dir(),
    env: cli_environment,
    depends: [aivfz, faults],
    suite: name in ['pipes', 'terminal'] ? ['cli', 'threads'] : ['cli'],
    timeout: 300,
  )
endforeach
