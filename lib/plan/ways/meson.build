lib_sources += files('bytes.cpp', 'matches.cpp', 'numbers.cpp', 'text.cpp', 'way.cpp')
