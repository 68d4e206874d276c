// Throwing helpers that stay out of the way of hot loops.
#pragma once

#include <string>

#include "aivf/common.hpp"

namespace aivf::detail {

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_corrupt(const char* cause) {
  throw Error(ErrorKind::corrupt, std::string("corrupt stream: ") + cause);
}

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_unsupported(const char* feature,
                                                                     std::uint64_t value) {
  throw Error(ErrorKind::unsupported, std::string("unsupported ") + feature + " " +
                                          std::to_string(value) + "; try a newer aivfz");
}

}  // namespace aivf::detail
