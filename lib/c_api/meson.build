lib_sources += files('errors.cpp', 'options.cpp', 'shared_code.cpp', 'streams.cpp')
