native_module = package_python.extension_module(
  '_native',
  native_sources,
  dependencies: [
    aivf_static_dep,
    python_headers.as_system(),
    pybind11_dep.as_system(),
  ],
  link_args: hide_library,
  # The time is spent in the library, and pybind11 compiles much faster this way.
  override_options: ['optimization=1', 'unity=' + (for_wheel ? 'on' : 'off')],
  install: for_wheel,
  subdir: 'aivfz',
)

package_files = [
  '__init__.py',
  '_buffers.py',
  '_configuration.py',
  '_contexts.py',
  '_decoding.py',
  '_design.py',
  '_dictionary.py',
  '_errors.py',
  '_file.py',
  '_file_objects.py',
  '_incremental.py',
  '_native.pyi',
  '_one_shot.py',
  '_open.py',
  '_options.py',
  '_reading.py',
  '_register.py',
  '_sources.py',
  '_writing.py',
  'codec.py',
  'hdf5.py',
  'py.typed',
  'zarr3.py',
]

python_package = [native_module]
if for_wheel
  package_python.install_sources(package_files, subdir: 'aivfz')
else
  # Beside the module, they make a package that the tests import from the build directory.
  foreach name : package_files
    python_package += import('fs').copyfile(name)
  endforeach
  if is_variable('hdf5_plugin')
    subdir('hdf5_plugin')
  endif
endif
