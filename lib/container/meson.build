lib_sources += files(
  'block_decoder.cpp',
  'block_layout.cpp',
  'checksum.cpp',
  'index.cpp',
  'item_frame.cpp',
  'place.cpp',
  'record.cpp',
  'record_scanner.cpp',
  'record_writer.cpp',
  'slices.cpp',
  'table_cache.cpp',
  'tree_builder.cpp',
)
