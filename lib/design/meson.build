lib_sources += files(
  'designer.cpp',
  'evaluate.cpp',
  'iterative.cpp',
  'problem.cpp',
  'screen.cpp',
  'tunstall.cpp',
  'type_sets.cpp',
)
