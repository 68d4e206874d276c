fmt_dep = dependency('fmt', required: not for_wheel or tool_option.enabled())
json_dep = dependency('nlohmann_json', required: not for_wheel or tool_option.enabled())
if not fmt_dep.found() or not json_dep.found()
  warning('fmt or nlohmann-json is not installed, so the package is built without the tool')
  subdir_done()
endif

app_sources = files(
  'cli/arguments.cpp',
  'cli/console.cpp',
  'cli/design_progress.cpp',
  'cli/help.cpp',
  'cli/options.cpp',
  'cli/progress.cpp',
  'cli/text.cpp',
  'cli/values.cpp',
  'commands/convert.cpp',
  'commands/describe.cpp',
  'commands/describe_json.cpp',
  'commands/destinations.cpp',
  'commands/dictionary_file.cpp',
  'commands/each_file.cpp',
  'commands/info.cpp',
  'commands/pump.cpp',
  'commands/range.cpp',
  'commands/recover.cpp',
  'commands/train.cpp',
  'commands/verify.cpp',
  'io/descriptor.cpp',
  'io/input.cpp',
  'io/output.cpp',
  'io/signals.cpp',
  'io/temporary_file.cpp',
  'main.cpp',
)

subdir('design')

aivfz = executable(
  'aivfz',
  app_sources,
  dependencies: [aivf_static_dep, fmt_dep, json_dep, dependency('iconv')],
  cpp_pch: '../lib/pch/standard.hpp',
  install: true,
)
meson.override_find_program('aivfz', aivfz)

# A wheel has no place for the rest.
if for_wheel
  subdir_done()
endif

install_man('man/aivfz.1')
datadir = get_option('datadir')
install_data(
  'completion/aivfz.bash',
  rename: 'aivfz',
  install_dir: datadir / 'bash-completion/completions',
)
install_data('completion/aivfz.zsh', rename: '_aivfz', install_dir: datadir / 'zsh/site-functions')
install_data('completion/aivfz.fish', install_dir: datadir / 'fish/vendor_completions.d')
