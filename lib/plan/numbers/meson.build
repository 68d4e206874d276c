lib_sources += files(
  'array_search.cpp',
  'lags.cpp',
  'mappings.cpp',
  'record_search.cpp',
  'scale_search.cpp',
  'table_maker.cpp',
)
