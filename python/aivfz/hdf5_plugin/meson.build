# HDF5 loads every library in a folder, so the plugin has one to itself.
python_package += custom_target(
  input: hdf5_plugin,
  output: '@PLAINNAME@',
  command: ['cp', '@INPUT@', '@OUTPUT@'],
  build_by_default: true,
)
