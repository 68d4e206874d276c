#!/usr/bin/env bash
# Usage: tests/cross/aarch64.sh [FILE...]
# Builds the tool for aarch64 and checks under qemu-user that it and build/apps/aivfz read each
# other's streams, and the golden ones. Needs Debian with g++-aarch64-linux-gnu and qemu-user; the
# aarch64 libraries are unpacked into build-cross, not installed.
set -euo pipefail
root=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
work=$root/build-cross
native=$root/build/apps/aivfz
libraries=$work/root/usr/lib/aarch64-linux-gnu

fetch_libraries() (
  mkdir -p "$work/lists/partial" "$work/cache" "$work/root"
  cd "$work"
  local apt=(apt-get -qq -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache"
    -o Dir::State::Status=/dev/null -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  "${apt[@]}" download libgmp-dev libgmp10 libgmpxx4ldbl libxxhash-dev libxxhash0 libfmt-dev \
    libfmt9 nlohmann-json3-dev
  for package in *.deb; do dpkg-deb -x "$package" root; done
)

if [[ ! -f $work/objects/build.ninja ]]; then
  fetch_libraries
  cat >"$work/aarch64.ini" <<END
[binaries]
c = 'aarch64-linux-gnu-gcc'
cpp = 'aarch64-linux-gnu-g++'
ar = 'aarch64-linux-gnu-ar'
strip = 'aarch64-linux-gnu-strip'
pkgconfig = 'pkg-config'
[properties]
sys_root = '$work/root'
pkg_config_libdir = ['$libraries/pkgconfig', '$work/root/usr/share/pkgconfig']
[built-in options]
cpp_args = ['-I$work/root/usr/include', '-I$work/root/usr/include/aarch64-linux-gnu']
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
  meson setup "$work/objects" "$root" --cross-file "$work/aarch64.ini" -Dwerror=true \
    -Dtests=disabled -Dbench=disabled
fi
ninja -C "$work/objects" apps/aivfz

foreign() {
  qemu-aarch64 -L /usr/aarch64-linux-gnu -E "LD_LIBRARY_PATH=$libraries" \
    "$work/objects/apps/aivfz" "$@"
}

while read -r sum name; do
  [[ $(foreign -dc "$root/tests/format/golden/$name.aivf" | sha256sum) == "$sum  -" ]]
done <"$root/tests/format/golden/contents.sha256"

if (($# == 0)); then set -- "$native" "$root/docs/format.md"; fi
for file in "$@"; do
  for options in -1 -3 -7 --model=bytes --model=delta16 --model=float32 --bits=11 --classic; do
    "$native" -c "$options" "$file" >"$work/native.aivf"
    foreign -c "$options" "$file" >"$work/foreign.aivf"
    foreign -dc "$work/native.aivf" | cmp - "$file"
    "$native" -dc "$work/foreign.aivf" | cmp - "$file"
    cmp -s "$work/native.aivf" "$work/foreign.aivf" || echo "$file, $options: the streams differ, and both decode"
  done
done
echo "aarch64 and $(uname -m) read each other's streams"
