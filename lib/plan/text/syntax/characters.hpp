// Kinds of characters, singly and many at a time. The tests have no branches, so they vectorise.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "base/byte_mask.hpp"
#include "base/cpu.hpp"
#include "transform/fields/scan.hpp"

namespace aivf::detail {

constexpr bool is_between(std::uint8_t byte, std::uint8_t first, std::uint8_t last) {
  return static_cast<std::uint8_t>(byte - first) <= last - first;
}

constexpr bool is_digit(std::uint8_t byte) { return is_between(byte, '0', '9'); }
constexpr bool is_line_end(std::uint8_t byte) { return (byte == '\n') | (byte == '\r'); }

constexpr bool is_hexadecimal_letter(std::uint8_t byte) {
  return is_between(byte | 0x20, 'a', 'f');
}

/// All of UTF-8 beyond ASCII counts as letters.
constexpr bool is_letter(std::uint8_t byte) {
  return static_cast<int>(is_between(byte | 0x20, 'a', 'z')) | (byte >= 0x80);
}

constexpr bool is_alphanumeric(std::uint8_t byte) {
  return static_cast<int>(is_letter(byte)) | static_cast<int>(is_digit(byte));
}

/// A bit for each of byte_mask_size places in a text.
using Mask = std::uint64_t;

/// The places whose byte passes `test`.
template <class Test>
[[gnu::always_inline]] inline Mask places_where(const std::uint8_t* at, Test test) {
  alignas(byte_mask_size) std::array<std::uint8_t, byte_mask_size> flags;
  for (std::size_t i = 0; i < flags.size(); ++i) flags[i] = test(at[i]) ? 255 : 0;
  return top_bits_of(flags.data());
}

[[gnu::always_inline]] inline Mask places_with(const std::uint8_t* at, std::uint8_t wanted) {
  return places_where(at, [=](std::uint8_t byte) { return byte == wanted; });
}

/// The places from each opening quote up to the closing one, given those of the mask before.
[[gnu::always_inline]] inline Mask between_quotes(Mask quotes, Mask before) {
  Mask inside = quotes ^ before >> 63;
#pragma GCC unroll 6
  for (unsigned shift = 1; shift < byte_mask_size; shift *= 2) inside ^= inside << shift;
  return inside;
}

constexpr Mask lowest_bits(std::size_t count) {
  return count >= byte_mask_size ? ~Mask{0} : (Mask{1} << count) - 1;
}

/// Reads up to a vector beyond both.
[[gnu::always_inline]] inline bool are_equal(const std::uint8_t* one, const std::uint8_t* other,
                                             std::size_t size) {
  for (std::size_t at = 0;; at += sizeof(ByteLanes)) {
    const unsigned same =
        std::countr_one(lane_bits(load<ByteLanes>(one + at) == load<ByteLanes>(other + at)));
    if (at + same >= size) [[likely]]
      return true;
    if (same < sizeof(ByteLanes)) return false;
  }
}

}  // namespace aivf::detail
