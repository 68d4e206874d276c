#!/usr/bin/env bash
# Usage: tests/cross/windows.sh [FILE...]
# Builds the library as a DLL for Windows on x86-64, with MinGW. Under Wine it runs the programs of
# tests/api, reads the golden streams, and exchanges streams of the files with build/apps/aivfz.
set -euo pipefail
# shellcheck source=tests/cross/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

require g++-mingw-w64-x86-64-posix m4 make wine wine64
triplet=x86_64-w64-mingw32
use_gcc "$triplet" -posix
define_tool run wine
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
# Where the DLLs are: the compiler's own, winpthreads and the library.
WINEPATH="$(dirname "$(bin/c++ -print-libgcc-file-name)");/usr/$triplet/lib;$work/objects/lib"
export WINEPATH
build_libraries "$triplet"
configure windows x86_64 -Doptimization=0 -Dtool=disabled -Dbench=disabled

mapfile -t programs < <(targets 'tests/api/\w+\.exe' | grep -v compress_stream)
mapfile -t tests < <(basename -s .exe "${programs[@]}")
build tests/cross/convert.exe "${programs[@]}"
meson test -C objects --no-rebuild --print-errorlogs --num-processes "$jobs" "${tests[@]}"
check_golden bin/run objects/tests/cross/convert.exe
AIVF_KERNEL=portable check_golden bin/run objects/tests/cross/convert.exe
check_exchange '-1 -3 -7' bin/run objects/tests/cross/convert.exe
