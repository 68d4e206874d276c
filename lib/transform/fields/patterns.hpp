// Numbers as text: a pattern is text with holes for the digits of a number.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace aivf::detail {

/// Digits and patterns are sized so that one vector shuffle fills a pattern.
constexpr unsigned max_digits = 16;
constexpr std::size_t max_pattern_size = 32;

/// In a pattern, this byte stands for the units, the next value for the tens, and so on.
constexpr std::uint8_t first_hole = 0x10;

constexpr bool is_hole(std::uint8_t byte) { return byte / max_digits == first_hole / max_digits; }

inline constexpr std::array<std::uint64_t, max_digits + 1> powers_of_ten = [] {
  std::array<std::uint64_t, max_digits + 1> powers{1};
  for (unsigned i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

/// All decimal numbers are below this.
constexpr std::uint64_t number_limit = powers_of_ten[max_digits];

/// The values are what the format adds to the kind of a column of numbers.
enum class Digits : std::uint8_t { decimal = 0, lower_hexadecimal = 1, upper_hexadecimal = 2 };

constexpr std::uint8_t first_letter(Digits digits) {
  return digits == Digits::upper_hexadecimal ? 'A' : 'a';
}

/// The place of a number's highest digit, from 0 for the units to max_digits - 1.
[[gnu::always_inline]] inline unsigned top_place(Digits digits, std::uint64_t number) {
  const auto bits = static_cast<unsigned>(std::bit_width(number | 1));
  if (digits != Digits::decimal) return (bits - 1) / 4;
  // 1233 / 4096 is just below log10(2).
  const unsigned guess = bits * 1233 >> 12;
  return guess - ((number | 1) < powers_of_ten[guess] ? 1 : 0);
}

}  // namespace aivf::detail
