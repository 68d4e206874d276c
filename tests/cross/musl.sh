#!/usr/bin/env bash
# Builds the library, the tool and their tests with Clang and libc++, and runs the tests on
# Debian's musl.
set -euo pipefail
# shellcheck source=tests/cross/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

require m4 make musl python3-venv
# Zig turns off each feature that the baseline lacks, even this one, which only permits 512 bits in
# the functions that ask for AVX-512. Its stand-in for musl has all variables at one address, so a
# program must not copy them into itself, which -fPIC prevents.
use_zig x86_64-linux-musl -mevex512 -fPIC
define_tool run env
build_libraries x86_64-linux-musl
# Without a shared library Zig links its own musl statically, and the tests could inject no faults.
bin/cc -shared xxhash.o -o root/lib/libxxhash.so
# Zig's runtime lacks what __builtin_cpu_supports needs, and GCC's has it in a file of its own.
ar x "$(cc -print-libgcc-file-name)" cpuinfo.o
# Zig links a libc++ of its own into each shared library, and exceptions cannot pass between two.
configure linux x86_64 -Doptimization=1 -Ddefault_library=static -Dbench=disabled \
  -Dhdf5=disabled "-Dcpp_link_args=$work/cpuinfo.o"
build all tests/fuzz/seeds
meson test -C objects --no-rebuild --print-errorlogs --num-processes "$jobs" --timeout-multiplier 4
