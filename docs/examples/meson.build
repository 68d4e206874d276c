# The examples as a project of their own. It uses the installed library, or else a copy of this
# repository in subprojects/aivfz.
project('examples', 'c', 'cpp', default_options: ['cpp_std=c++20'])

aivf_dep = dependency('aivf', fallback: 'aivfz')
executable('round_trip', 'round_trip.c', dependencies: aivf_dep)
executable('compress_stream', 'compress_stream.cpp', dependencies: aivf_dep)
