lib_sources += files(
  'damaged_input.cpp',
  'record_run.cpp',
  'recover.cpp',
  'run_finder.cpp',
  'run_list.cpp',
)
