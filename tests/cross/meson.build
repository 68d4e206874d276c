executable('convert', 'convert.cpp', dependencies: aivf_dep, build_by_default: false)
