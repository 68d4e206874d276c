lib_sources += files(
  'dictionary.cpp',
  'errors.cpp',
  'options.cpp',
  'reader.cpp',
  'shared_code.cpp',
  'streams.cpp',
)
