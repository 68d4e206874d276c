# shellcheck shell=bash
# Builds the project's dependencies into root/, with the tools of bin/, from Debian's sources.

# fetch_gmp FOLDER: from the system's mirror, with lists of its own, so that apt's set-up is kept.
fetch_gmp() (
  mkdir -p "$1"/{cache,lists/partial,source}
  cd "$1" || exit
  # shellcheck disable=SC2016
  apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Label: Debian' \
    'Identifier: Packages' | sort -u >sources.list
  local apt=(apt-get -qq -o "Dir::State::Lists=$1/lists" -o "Dir::Cache=$1/cache"
    -o "Dir::Etc::SourceList=$1/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  "${apt[@]}" source --download-only gmp
  tar -xf gmp_*.orig.tar.* -C source --strip-components 1
  # Debian leaves out the manual, which configure expects.
  mkdir -p source/doc
  echo 'all install:' >source/doc/Makefile.in
)

# build_gmp TRIPLET
build_gmp() (
  local sources=$PWD/../gmp home=$PWD
  if [[ ! -f $sources/source/doc/Makefile.in ]]; then fetch_gmp "$sources"; fi
  mkdir -p gmp
  cd gmp || exit
  quietly "$sources/source/configure" "--host=$1" "--build=$(uname -m)-linux-gnu" \
    "--prefix=$home/root" --enable-cxx --disable-shared --disable-assembly --with-pic \
    "CC=$home/bin/cc" "CXX=$home/bin/c++" "AR=$home/bin/ar" "RANLIB=$home/bin/ranlib" \
    CC_FOR_BUILD=cc CFLAGS=-O1 CXXFLAGS=-O1
  quietly make -j "${JOBS:-$(nproc)}"
  quietly make install
)

# describe PACKAGE [FLAGS [LIBRARIES]]: writes a pkg-config file, with the system's version.
describe() {
  printf '%s\n' "Name: $1" "Description: $1" "Version: $(pkg-config --modversion "$1")" \
    "Cflags: ${2:-}" "Libs: ${3:-}" >"root/lib/pkgconfig/$1.pc"
}

# build_libraries TRIPLET
build_libraries() {
  if [[ -f root/lib/libxxhash.a ]]; then return; fi
  if [[ ! -f root/lib/libgmpxx.a ]]; then build_gmp "$1"; fi
  # These headers are the same on every system, and hold all of their code.
  cp -r /usr/include/{doctest,fmt,nlohmann,xxhash.h} root/include
  describe fmt -DFMT_HEADER_ONLY
  describe nlohmann_json
  describe libxxhash '' "-L$PWD/root/lib -lxxhash"
  echo '#include "root/include/xxhash.h"' >xxhash.c
  bin/cc -O2 -fPIC -DXXH_STATIC_LINKING_ONLY -DXXH_IMPLEMENTATION -c xxhash.c -o xxhash.o
  bin/ar rcs root/lib/libxxhash.a xxhash.o
}
