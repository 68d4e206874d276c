lib_sources += files('differences.cpp', 'expand.cpp', 'matches.cpp', 'unpack.cpp', 'unpack_avx2.cpp')
