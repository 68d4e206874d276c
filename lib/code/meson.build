lib_sources += files('code.cpp', 'definition.cpp')
