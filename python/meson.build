python_headers = package_python.found() ? package_python.dependency(required: for_wheel) : disabler()
pybind11_dep = dependency('pybind11', version: '>=2.10', required: for_wheel)
if is_disabler(python_headers) or not python_headers.found() or not pybind11_dep.found()
  warning('Python\'s headers or pybind11 are not installed, so the Python package is left out')
  subdir_done()
endif

native_sources = files(
  'native/design.cpp',
  'native/dictionary.cpp',
  'native/gil.cpp',
  'native/module.cpp',
  'native/reading.cpp',
  'native/streams.cpp',
  'native/writing.cpp',
)
subdir('aivfz')
