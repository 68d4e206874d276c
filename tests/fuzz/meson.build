# tests/fuzz/run sets up a build with this flag. Other builds replay the seeds as a test.
with_libfuzzer = '-fsanitize=fuzzer-no-link' in get_option('cpp_args')

seeds = custom_target(
  'seeds',
  output: 'seeds',
  command: [python, '-B', files('seeds.py'), '@OUTPUT@'],
  depend_files: golden_directory / 'contents.sha256',
)

fuzz_dep = declare_dependency(
  dependencies: aivf_internal_dep,
  include_directories: include_directories('..'),
)
if with_libfuzzer
  driver_dep = declare_dependency(link_args: '-fsanitize=fuzzer')
else
  replay = static_library('replay', 'replay.cpp', dependencies: fuzz_dep)
  driver_dep = declare_dependency(link_whole: replay)
endif

foreach name : ['decoder', 'dictionary', 'index', 'recover', 'round_trip', 'rows', 'trainer', 'trees']
  target = executable('fuzz_' + name, name + '.cpp', dependencies: [fuzz_dep, driver_dep])
  if not with_libfuzzer
    inputs = [seeds.full_path() / name] + (name == 'recover' ? ['1000'] : [])
    test(name, target, args: inputs, depends: seeds, suite: 'fuzz', timeout: 300)
  endif
endforeach

# One program holds these targets.
steps = executable('fuzz_steps', 'steps.cpp', dependencies: [fuzz_dep, driver_dep])
if not with_libfuzzer
  foreach name : [
    'filter', 'records', 'scaled', 'lookup', 'sparse', 'branches', 'runs', 'greedy', 'lazy', 'priced',
    'text', 'utf16',
  ]
    test(name, steps, args: '500', env: {'AIVF_FUZZ_STEP': name}, suite: 'fuzz', timeout: 300)
  endforeach
endif
