hdf5_plugin_dir = get_option('hdf5_plugin_dir')
if for_wheel
  hdf5_plugin_dir = package_python.get_install_dir() / 'aivfz/hdf5_plugin'
elif hdf5_plugin_dir == ''
  hdf5_plugin_dir = get_option('libdir') / 'hdf5/plugins'
endif

hdf5_plugin = shared_module(
  'h5aivfz',
  'filter.cpp',
  'host.cpp',
  dependencies: [aivf_static_dep, cpp.find_library('dl', required: false)],
  gnu_symbol_visibility: 'inlineshidden',
  link_args: hide_library,
  install: true,
  install_dir: hdf5_plugin_dir,
  install_tag: 'runtime',
)
