lib_sources += files(
  'block_checker.cpp',
  'compressor.cpp',
  'decompressor.cpp',
  'inspector.cpp',
  'reader.cpp',
  'seekable_input.cpp',
  'shared_code.cpp',
  'stream_writer.cpp',
  'workers.cpp',
)

subdir('recovery')
