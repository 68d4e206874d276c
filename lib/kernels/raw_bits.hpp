// The low bits that a code stores instead of coding: "Raw bits" in docs/format.md.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/bytes.hpp"
#include "base/cpu.hpp"

namespace aivf::detail {

constexpr std::size_t raw_group_size = 256;

constexpr std::size_t raw_bits_size(std::size_t count, unsigned raw_bits) {
  return divide_up(count, 8) * raw_bits;
}

void pack_raw_bits(Isa isa, Bytes bytes, unsigned raw_bits, std::uint8_t* packed);

/// Turns each byte into its symbol.
void drop_raw_bits(Isa isa, Bytes bytes, unsigned raw_bits, std::uint8_t* symbols);

/// Turns each symbol into a byte, by shifting its raw bits in from below.
void merge_raw_bits(Isa isa, MutableBytes symbols, unsigned raw_bits, const std::uint8_t* packed);

}  // namespace aivf::detail
