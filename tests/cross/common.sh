# shellcheck shell=bash
# What the builds for other systems share. Each has a folder in build-cross, named after its script.

root=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck source=.ci/packages.sh
source "$root/.ci/packages.sh"
# shellcheck source=tests/cross/libraries.sh
source "$root/tests/cross/libraries.sh"
set -E
trap 'echo "failed: $BASH_COMMAND" >&2' ERR

system=$(basename "$0" .sh)
work=$root/build-cross/$system
tools=$root/build-cross/tools
golden=$root/tests/format/golden
native=$root/build/apps/aivfz
jobs=${JOBS:-$(nproc)}
# What check_exchange compresses: the script's arguments, or else a program and some text.
if (($# == 0)); then set -- "$native" "$root/docs/format.md"; fi
mapfile -t samples < <(realpath -m "$@")
mkdir -p "$work/bin"
cd "$work" || exit

# require PACKAGE...: installs those of Debian's that are missing, and what the tests need.
require() {
  local name missing
  require_packages tests
  mapfile -t missing < <(for name in "$@"; do package "$name"; done)
  if ((${#missing[@]} > 0)); then install_packages "${missing[@]}"; fi
}

# define_tool NAME COMMAND...: makes bin/NAME, since configure and Meson each want a single word.
define_tool() {
  # shellcheck disable=SC2016
  printf '#!/usr/bin/env bash\nexec ${LAUNCHER:-} %s "$@"\n' "${*:2}" >"bin/$1"
  chmod +x "bin/$1"
}

# use_gcc TRIPLET [SUFFIX]
use_gcc() {
  define_tool cc "$1-gcc${2:-}"
  define_tool c++ "$1-g++${2:-}"
  define_tool ar "$1-ar"
  define_tool ranlib "$1-ranlib"
}

# use_zig TARGET [FLAG...]: Zig is Clang with the headers of many systems. It needs a later Meson
# than Debian's.
use_zig() {
  if [[ ! -x $tools/bin/meson ]]; then
    python3 -m venv "$tools"
    quietly "$tools/bin/pip" install ziglang==0.14.1 meson==1.8.2
  fi
  PATH=$tools/bin:$PATH
  export ZIG_GLOBAL_CACHE_DIR=$tools/cache ZIG_LOCAL_CACHE_DIR=$tools/cache
  local zig
  zig=$(printf %q "$tools"/lib/python*/site-packages/ziglang/zig)
  # Without optimisation, Zig adds UBSan and debugging data unless told not to.
  define_tool cc "$zig" cc -fno-sanitize=undefined -g0 -target "$@"
  define_tool c++ "$zig" c++ -fno-sanitize=undefined -g0 -target "$@"
  define_tool ar "$zig" ar
  define_tool ranlib "$zig" ranlib
}

# configure SYSTEM CPU [OPTION...]: sets up objects/, with the tools of bin/ and the libraries of
# root/. Programs are run through bin/run, if there is one.
configure() {
  if [[ -f objects/build.ninja ]]; then
    quietly ninja -C objects build.ninja
    return
  fi
  cat >cross.ini <<END
[binaries]
c = '$work/bin/cc'
cpp = '$work/bin/c++'
ar = '$work/bin/ar'
strip = 'true'
pkgconfig = 'pkg-config'
pkg-config = 'pkg-config'
$(if [[ -e bin/run ]]; then echo "exe_wrapper = '$work/bin/run'"; fi)
[properties]
pkg_config_libdir = '$work/root/lib/pkgconfig'
[built-in options]
cpp_args = ['-isystem', '$work/root/include']
cpp_link_args = ['-L$work/root/lib']
[host_machine]
system = '$1'
cpu_family = '$2'
cpu = '$2'
endian = 'little'
END
  quietly meson setup objects "$root" --cross-file cross.ini -Dwerror=true "${@:3}"
}

# targets PATTERN: those of objects/ whose whole name matches.
targets() { ninja -C objects -t targets all | cut -d : -f 1 | grep -Ex "$1"; }

build() { ninja -C objects -j "$jobs" -k 0 "$@"; }

# The two checks below take a command that works like convert.cpp: -d|-LEVEL FROM TO [FROM TO]...

# check_golden COMMAND...
check_golden() {
  local name pairs=()
  rm -rf decoded
  mkdir decoded
  while read -r _ name; do
    pairs+=("$golden/$name.aivf" "decoded/$name")
  done <"$golden/contents.sha256"
  "$@" -d "${pairs[@]}"
  (cd decoded && sha256sum --check --quiet "$golden/contents.sha256")
  echo "$system: $((${#pairs[@]} / 2)) golden streams decode"
}

# check_exchange FLAGS COMMAND...: with each flag, the command and the native tool must read each
# other's streams of the samples. Streams that differ are pointed out.
check_exchange() {
  local flag file
  test -x "$native" || "$root/dev" run --version
  for file in "${samples[@]}"; do
    for flag in $1; do
      "$native" -c "$flag" "$file" >native.aivf
      "${@:2}" "$flag" "$file" foreign.aivf
      "${@:2}" -d native.aivf content
      cmp content "$file"
      "$native" -dc foreign.aivf | cmp - "$file"
      cmp -s native.aivf foreign.aivf || echo "$system: $file, $flag: the streams differ, and both decode"
    done
  done
  echo "$system: it and the native tool read each other's streams"
}
