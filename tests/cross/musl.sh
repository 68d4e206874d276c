#!/usr/bin/env bash
# Builds the library, the tool and their tests with Clang and libc++, and runs the API's tests on
# Debian's musl. The tool cannot be run: Zig's link gives getopt's four variables one address.
set -euo pipefail
# shellcheck source=tests/cross/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

require m4 make musl python3-venv
# Zig turns off each feature that the baseline lacks, even this one, which only permits 512 bits in
# the functions that ask for AVX-512.
use_zig x86_64-linux-musl -dynamic -mevex512
define_tool run env
build_libraries x86_64-linux-musl
# Zig's runtime lacks what __builtin_cpu_supports needs, and GCC's has it in a file of its own.
ar x "$(cc -print-libgcc-file-name)" cpuinfo.o
# Zig links a libc++ of its own into each shared library, and exceptions cannot pass between two.
configure linux x86_64 -Doptimization=0 -Ddefault_library=static -Dbench=disabled \
  -Dhdf5=disabled "-Dcpp_link_args=$work/cpuinfo.o"
build all
meson test -C objects --no-rebuild --print-errorlogs --num-processes "$jobs" --suite api
