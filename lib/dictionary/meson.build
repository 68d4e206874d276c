lib_sources += files('file.cpp', 'item_decoder.cpp', 'loaded.cpp', 'word_table.cpp')
