# shellcheck shell=bash

# Prints one interpreter of each supported version that can build the package, oldest first: from
# pyenv, or else from the PATH.
supported_pythons() {
  local python
  for python in "${PYENV_ROOT:-$HOME/.pyenv}"/versions/*/bin/python3 \
    $(type -aP python3 python3.{10..20}); do
    "$python" - 2>/dev/null <<'PYTHON' || true
import ensurepip, os, sys, sysconfig
assert sys.version_info >= (3, 10) and sys.implementation.name == "cpython"
assert os.path.exists(os.path.join(sysconfig.get_path("include"), "Python.h"))
print(sys.version_info.minor, sys.executable)
PYTHON
  done | sort -sun | cut -d ' ' -f 2-
}
