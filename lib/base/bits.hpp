// Bit fields, packed from the least significant bit of each byte.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/bytes.hpp"

namespace aivf::detail {

constexpr std::uint64_t low_mask(unsigned bits) { return (std::uint64_t{1} << bits) - 1; }

/// The bits from `position` on, at least 57 of them; those past the end are 0.
[[gnu::always_inline]] inline std::uint64_t peek_bits(Bytes bytes, std::size_t position) {
  const std::size_t start = position / 8;
  std::uint64_t word = 0;
  if (start + sizeof word <= bytes.size()) [[likely]] {
    word = load<std::uint64_t>(bytes.data() + start);
  } else {
    for (std::size_t i = bytes.size(); i > start; --i) word = word << 8 | bytes[i - 1];
  }
  return word >> (position % 8);
}

/// Writes into memory that the caller has sized; touches no byte beyond the last bit's.
class BitPacker {
 public:
  BitPacker() = default;
  explicit BitPacker(std::uint8_t* to) : to_(to) {}

  /// `value` must fit in `bits`, at most 32.
  void put(std::uint64_t value, unsigned bits) {
    pending_ |= value << pending_bits_;
    pending_bits_ += bits;
    if (pending_bits_ >= 32) {
      store(to_, static_cast<std::uint32_t>(pending_));
      to_ += 4;
      pending_ >>= 32;
      pending_bits_ -= 32;
    }
  }

  void finish() {
    for (unsigned bit = 0; bit < pending_bits_; bit += 8) {
      *to_++ = static_cast<std::uint8_t>(pending_ >> bit);
    }
  }

 private:
  std::uint8_t* to_ = nullptr;
  std::uint64_t pending_ = 0;
  unsigned pending_bits_ = 0;
};

constexpr unsigned golomb_size(std::uint64_t value, unsigned order) {
  return 2 * floor_log2((value >> order) + 1) + 1 + order;
}

/// Appends to a vector, which is complete after finish().
class BitWriter {
 public:
  explicit BitWriter(ByteVector& to) : to_(to) {}

  /// `value` must fit in `bits`, at most 56.
  void put(std::uint64_t value, unsigned bits) {
    if (pending_bits_ + bits >= 64) append_whole_bytes();
    pending_ |= value << pending_bits_;
    pending_bits_ += bits;
  }

  void finish() {
    put(0, (8 - pending_bits_ % 8) % 8);
    append_whole_bytes();
  }

  /// Exp-Golomb: n zeros, a one, then n + order bits.
  void put_golomb(std::uint64_t value, unsigned order) {
    const unsigned zeros = floor_log2((value >> order) + 1);
    put(std::uint64_t{1} << zeros, zeros + 1);
    put(value - (low_mask(zeros) << order), zeros + order);
  }

 private:
  void append_whole_bytes() {
    for (; pending_bits_ >= 8; pending_bits_ -= 8, pending_ >>= 8)
      to_.push_back(static_cast<std::uint8_t>(pending_));
  }

  ByteVector& to_;
  std::uint64_t pending_ = 0;
  unsigned pending_bits_ = 0;
};

class BitReader {
 public:
  explicit BitReader(Bytes bytes) : bytes_(bytes) {}

  std::uint64_t get(unsigned bits) {
    const std::uint64_t value = peek_bits(bytes_, position_) & low_mask(bits);
    skip(bits);
    return value;
  }

  /// Counts zeros up to a one, which is consumed too, or until there are `most`, at most 56.
  unsigned get_zeros(unsigned most) {
    const auto zeros = static_cast<unsigned>(
        std::countr_zero(peek_bits(bytes_, position_) | std::uint64_t{1} << most));
    skip(std::min(zeros + 1, most));
    return zeros;
  }

  std::uint64_t get_golomb(unsigned order) {
    constexpr unsigned most_bits = 48;
    // Most numbers lie within one look.
    const std::uint64_t window = peek_bits(bytes_, position_);
    const auto first = static_cast<unsigned>(std::countr_zero(window | std::uint64_t{1} << 32));
    if (const unsigned size = 2 * first + 1 + order; size <= most_bits) [[likely]] {
      skip(size);
      return (low_mask(first) << order) + (window >> (first + 1) & low_mask(first + order));
    }
    const unsigned zeros = get_zeros(most_bits + 1);
    if (zeros + order > most_bits) throw_corrupt("a number in a code definition is too long");
    return (low_mask(zeros) << order) + get(zeros + order);
  }

 private:
  void skip(unsigned bits) {
    position_ += bits;
    if (position_ > 8 * bytes_.size()) throw_corrupt("a code definition ends too soon");
  }

  Bytes bytes_;
  std::size_t position_ = 0;
};

}  // namespace aivf::detail
