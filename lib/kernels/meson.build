lib_sources += files(
  'decode.cpp',
  'decode_round.cpp',
  'decode_table.cpp',
  'encode.cpp',
  'encode_table.cpp',
  'raw_bits.cpp',
  'reference_parser.cpp',
  'symbol_paths.cpp',
)
