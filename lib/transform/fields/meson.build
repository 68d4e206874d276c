lib_sources += files(
  'column_reader.cpp',
  'fields.cpp',
  'leads.cpp',
  'table_reader.cpp',
  'table_syntax.cpp',
)
