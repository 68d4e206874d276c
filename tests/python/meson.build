package_environment = {
  'PYTHONPATH': meson.project_build_root() / 'python',
  'PYTHONDONTWRITEBYTECODE': '1',
}

# Zarr 3 is not among Debian's packages, so its tests and the benchmark's are left to ./check.
foreach name : [
  'arrays', 'buffers', 'codec', 'design', 'dictionaries', 'examples', 'files', 'hdf5', 'host',
  'incremental', 'interrupts', 'partners', 'signatures', 'zarr',
]
  test(
    name,
    package_python,
    args: ['-W', 'error::ResourceWarning', '-m', 'unittest', 'test_' + name],
    workdir: meson.current_source_dir(),
    env: package_environment,
    depends: python_package,
    suite: 'python',
    timeout: 300,
  )
endforeach
