#pragma once

#include <cstdint>

#include "aivf/common.hpp"

namespace aivf::detail {

/// XXH3, 64 bits.
std::uint64_t checksum(Bytes bytes, std::uint64_t seed = 0);

}  // namespace aivf::detail
