lib_sources += files('utf16.cpp')
