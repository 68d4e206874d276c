examples = meson.project_source_root() / 'docs/examples'
executable('compress_stream', examples / 'compress_stream.cpp', dependencies: aivf_dep)

# In C and through the installable library, as a user's program would be. The C++ linker brings
# the parts of a sanitizer's runtime that the library needs.
foreach name, source : {'c_api': 'c_api_test.c', 'c_example': examples / 'round_trip.c'}
  test(name, executable(name, source, dependencies: aivf_dep, link_language: 'cpp'), suite: 'api')
endforeach

if get_option('default_library') == 'shared'
  test(
    'exports',
    python,
    args: [files('test_exports.py')],
    env: {'AIVF_SHARED': aivf_library.full_path(), 'AIVF_STATIC': aivf_static.full_path()},
    depends: aivf_library,
    suite: 'api',
  )
endif
