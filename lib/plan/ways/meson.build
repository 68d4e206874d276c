lib_sources += files('general.cpp', 'numbers.cpp', 'way.cpp')
