// From a flag in each byte, as vector comparisons give them, to a flag in each bit.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

#include "base/bytes.hpp"

namespace aivf::detail {

constexpr std::size_t byte_mask_size = 64;

/// Bit i is the top bit of byte i of the byte_mask_size at `flags`.
[[gnu::always_inline]] inline std::uint64_t top_bits_of(const std::uint8_t* flags) {
  std::uint64_t bits = 0;
#if defined(__x86_64__)
  for (unsigned i = 0; i < byte_mask_size; i += 16)
    bits |= static_cast<std::uint64_t>(_mm_movemask_epi8(load<__m128i>(flags + i))) << i;
#else
  constexpr std::uint64_t top_bits = 0x8080808080808080;
  constexpr std::uint64_t gather_top_bits = 0x0002040810204081;
  for (unsigned i = 0; i < byte_mask_size; i += 8)
    bits |= ((load<std::uint64_t>(flags + i) & top_bits) * gather_top_bits >> 56) << i;
#endif
  return bits;
}

}  // namespace aivf::detail
