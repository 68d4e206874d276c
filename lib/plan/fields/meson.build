lib_sources += files(
  'column_builder.cpp',
  'row_sample.cpp',
  'table_builder.cpp',
  'table_finder.cpp',
  'table_plan.cpp',
)
subdir('rows')
subdir('values')
lib_sources += files('../text/text_finder.cpp')
