#!/usr/bin/env bash
# Builds the library, the tool and the HDF5 plugin for macOS on arm64, and compiles the tests and the
# benchmark. Nothing is run.
set -euo pipefail
# shellcheck source=tests/cross/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

require m4 make python3-venv
use_zig aarch64-macos.13.3
build_libraries aarch64-apple-darwin

# Zig has the header of the system's libiconv, but not the list of its symbols.
cat >root/lib/libiconv.tbd <<'END'
--- !tapi-tbd
tbd-version: 4
targets: [arm64-macos]
install-name: /usr/lib/libiconv.2.dylib
exports:
  - targets: [arm64-macos]
    symbols: [_iconv, _iconv_close, _iconv_open]
...
END
# The benchmark's peers are not built, so it is compiled against their headers and not linked.
cp -r /usr/include/{CLI,zdict.h,zstd.h,zstd_errors.h} root/include
describe CLI11
describe libzstd

configure darwin aarch64 -Doptimization=0 -Dbench=enabled
# The tests' library of faults stands in for system calls of Linux.
mapfile -t parts < <(targets '.*\.o|(lib|hdf5)/[^/]*\.(a|dylib)' | grep -v libfaults)
build apps/aivfz "${parts[@]}"
echo "$system: everything compiles"
