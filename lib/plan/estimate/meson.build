lib_sources += files(
  'draft.cpp',
  'entropy.cpp',
  'match_probe.cpp',
  'programs.cpp',
  'sample.cpp',
  'states.cpp',
  'weigher.cpp',
)
