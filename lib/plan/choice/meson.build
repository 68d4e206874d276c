lib_sources += files(
  'content.cpp',
  'glance.cpp',
  'modeller.cpp',
  'race.cpp',
  'regions.cpp',
  'survey.cpp',
)
