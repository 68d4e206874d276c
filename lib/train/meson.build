lib_sources += files(
  'dictionary_maker.cpp',
  'item_code.cpp',
  'item_encoder.cpp',
  'item_sample.cpp',
  'item_source.cpp',
  'phrase_finder.cpp',
  'phrase_groups.cpp',
  'phrase_learner.cpp',
  'step_table.cpp',
  'symbol_maker.cpp',
  'token_codes.cpp',
  'trainer.cpp',
)
