# A user's project, which tests/install/check builds once for each language.
cmake_minimum_required(VERSION 3.19)
project(user LANGUAGES ${LANGUAGE})

foreach(unsuitable 99 1...1.9 1...<2)
  find_package(aivf ${unsuitable} QUIET)
  if(aivf_FOUND)
    message(FATAL_ERROR "aivf ${aivf_VERSION} was taken for version ${unsuitable}")
  endif()
endforeach()
find_package(aivf 1 REQUIRED)
find_package(aivf ${aivf_VERSION} EXACT REQUIRED)

set(source_C round_trip.c)
set(source_CXX compress_stream.cpp)
foreach(library aivf static)
  add_executable(with_${library} ../../docs/examples/${source_${LANGUAGE}})
  target_link_libraries(with_${library} PRIVATE aivf::${library})
endforeach()
