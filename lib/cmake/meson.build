# Meson's cmake module would make CMake itself a dependency of the build.
foreach name : ['aivf-config.cmake', 'aivf-config-version.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    format: 'cmake@',
    configuration: {
      'version': meson.project_version(),
      'libdir': get_option('prefix') / get_option('libdir'),
      'includedir': get_option('prefix') / get_option('includedir'),
      'runtime_libraries': ' '.join(runtime_libraries),
    },
    install_dir: get_option('libdir') / 'cmake/aivf',
  )
endforeach
