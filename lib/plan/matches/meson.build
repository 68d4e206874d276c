lib_sources += files(
  'fast_parser.cpp',
  'lazy_parser.cpp',
  'match_parser.cpp',
  'priced_parser.cpp',
  'prices.cpp',
  'repeats.cpp',
  'search.cpp',
  'tree_finder.cpp',
)
