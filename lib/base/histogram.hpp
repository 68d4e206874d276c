// Counting bytes.
#pragma once

#include <array>
#include <cstdint>

#include "aivf/common.hpp"
#include "base/cpu.hpp"

namespace aivf::detail {

struct alignas(64) Histogram : std::array<std::uint32_t, 256> {
  Histogram& operator+=(const Histogram& other) {
    for (unsigned symbol = 0; symbol < size(); ++symbol) (*this)[symbol] += other[symbol];
    return *this;
  }
};

/// Counts fewer than 2^32 bytes. `similar`, if not null, is the histogram of data that is probably
/// alike; it changes only the speed.
Histogram count_bytes(Isa isa, Bytes bytes, const Histogram* similar = nullptr);

}  // namespace aivf::detail
