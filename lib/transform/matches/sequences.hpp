// How matches are laid out as byte streams: "Matches" in docs/format.md.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/bytes.hpp"

namespace aivf::detail {

/// The symbol streams of a part, in the order in which they are stored.
enum LzStream : unsigned {
  lz_literals,
  lz_tokens,
  lz_literal_lengths,
  lz_match_lengths,
  lz_offset_classes,
  lz_stream_count,
};

struct LzStreams {
  std::array<Bytes, lz_stream_count> symbols;
  Bytes offset_bits;
  bool has_differences = false;  ///< The literals are differences; see differences.hpp.
};

constexpr unsigned min_match_length = 2;

/// A length field with its highest value goes on in the stream of such lengths.
constexpr unsigned literal_field_limit = 3;
constexpr unsigned match_field_limit = 15;
/// A byte with this value in a stream of lengths is followed by a varint with the rest.
constexpr unsigned long_length = 255;

/// The offset kinds below this one name a recent offset.
constexpr unsigned new_offset = 3;

constexpr unsigned make_token(unsigned offset_kind, unsigned literal_field, unsigned match_field) {
  return offset_kind << 6 | literal_field << 4 | match_field;
}

/// An offset plus 7 is a leading one, `extra_bits` stored bits, and 3 low bits. The class holds the
/// count and the low bits, which are far from random in tables and aligned data.
struct OffsetCode {
  explicit constexpr OffsetCode(std::uint32_t offset)
      : extra_bits(floor_log2(offset + 7) - 3),
        extra(((offset + 7) >> 3) - (1U << extra_bits)),
        symbol(extra_bits << 3 | ((offset + 7) & 7)) {}

  unsigned extra_bits;
  std::uint32_t extra;
  unsigned symbol;
};

/// The last three offsets, the latest first.
struct RecentOffsets {
  std::array<std::uint32_t, new_offset> offsets{1, 4, 8};

  [[nodiscard]] unsigned kind_of(std::uint32_t offset) const {
    return offset == offsets[0]   ? 0
           : offset == offsets[1] ? 1
           : offset == offsets[2] ? 2
                                  : new_offset;
  }

  constexpr void use(unsigned kind, std::uint32_t offset) {
    offsets = {offset, kind == 0 ? offsets[1] : offsets[0], kind <= 1 ? offsets[2] : offsets[1]};
  }
};

}  // namespace aivf::detail
