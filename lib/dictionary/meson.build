lib_sources += files('frame.cpp')
