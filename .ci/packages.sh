# shellcheck shell=bash
# The Debian packages that each job needs, and their installation. Sourced by dev and .ci/run.

# Meson uses ccache if it is installed, which passes over precompiled headers unless it is told this.
export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_ctime,include_file_mtime

# Runs a command, and shows what it said only if it fails.
quietly() {
  local said
  if ! said=$("$@" 2>&1); then
    printf '%s\n' "$said" >&2
    return 1
  fi
}

# Each prints the package's name unless what it supplies is there, from whatever source.
program() { command -v "$2" >/dev/null || echo "$1"; }
library() { pkg-config --exists "$2" 2>/dev/null || echo "$1"; }
package() { [[ $(dpkg-query -W -f '${Status}' "$1" 2>/dev/null) == *' installed' ]] || echo "$1"; }
header() { "${CXX:-c++}" -E -x c++ - <<<"#include <$2>" >/dev/null 2>&1 || echo "$1"; }

missing_for_tool() {
  program g++ "${CXX:-c++}"
  program meson meson
  program ninja-build ninja
  program pkg-config pkg-config
  library libgmp-dev gmpxx
  library libxxhash-dev libxxhash
  library libfmt-dev fmt
  library nlohmann-json3-dev nlohmann_json
}

missing_for_tests() {
  missing_for_bench
  program binutils readelf
  header doctest-dev doctest/doctest.h
  # For the Python package. Elsewhere, the tests whose packages are missing are skipped.
  command -v apt-get >/dev/null || return 0
  local name
  for name in hdf5-tools pybind11-dev \
    python3-{dev,entrypoints,fsspec,h5py,numcodecs,numpy,pandas,zarr}; do
    package "$name"
  done
}

missing_for_bench() {
  missing_for_tool
  program python3 python3
  program zstd zstd
  library libcli11-dev CLI11
  library libzstd-dev libzstd
  library liblz4-dev liblz4
  library liblzma-dev liblzma
  # An optional peer, so it is asked for only where it can be had.
  if command -v apt-get >/dev/null; then header libhtscodecs-dev htscodecs/rANS_static4x16.h; fi
}

missing_for_wheels() {
  missing_for_tool
  program ccache ccache
  package python3-dev
  package python3-venv
}

missing_for_ci() {
  missing_for_tests
  missing_for_wheels
  local name
  for name in python3-{build,mesonpy,pip,pybind11}; do package "$name"; done
  for name in clang clang-format clang-tidy flake8 git mypy shellcheck; do
    program "$name" "$name"
  done
  program cmake cmake
  program xz-utils xz
  package libclang-rt-dev
}

install_packages() {
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=120)
  command -v apt-get >/dev/null || return 1
  if ((EUID != 0)); then
    command -v sudo >/dev/null || return 1
    apt=(sudo "${apt[@]}")
  fi
  echo "dev: installing $*" >&2
  # One broken source fails the update, and yet the packages may well be installable.
  quietly "${apt[@]}" update || true
  quietly "${apt[@]}" install -y --no-install-recommends "$@"
}

# require_packages tool|tests|bench|wheels|ci
require_packages() {
  local missing
  mapfile -t missing < <("missing_for_$1" | sort -u)
  if ((${#missing[@]} == 0)) || install_packages "${missing[@]}"; then return 0; fi
  echo "dev: please install these packages (Debian's names): ${missing[*]}" >&2
  return 1
}
