// Lays the sequences that a parser finds out as byte streams.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "base/bits.hpp"
#include "base/buffer.hpp"
#include "transform/matches/sequences.hpp"

namespace aivf::detail {

struct Match {
  std::uint32_t length = 0;
  std::uint32_t offset = 0;
};

/// Writes the streams of one part.
class SequenceWriter {
 public:
  /// Takes room in `memory` for the worst case of `size` bytes, most of which is never touched.
  SequenceWriter(std::size_t size, Buffer& memory) {
    constexpr std::size_t most_bytes_of_offset = 3;
    const std::size_t sequences = size / min_match_length;
    // In the order of LzStream. A length takes at most a byte for each that its field holds.
    const std::array<std::size_t, lz_stream_count> most_symbols{
        size, sequences, size / (literal_field_limit + min_match_length),
        size / (match_field_limit + min_match_length), sequences};
    // The odd distance keeps the streams in different sets of the cache.
    const auto room_for = [](std::size_t bytes) { return round_up(bytes + 64, 4096) + 704; };
    std::size_t total = room_for(most_bytes_of_offset * sequences);
    for (const std::size_t symbols : most_symbols) total += room_for(symbols);
    bits_start_ = memory.reserve(total, Usage::sparse);
    for (unsigned i = 0; i < lz_stream_count; ++i)
      starts_[i] = ends_[i] = std::exchange(bits_start_, bits_start_ + room_for(most_symbols[i]));
  }

  [[nodiscard]] const RecentOffsets& recent() const { return recent_; }

  /// What a stream holds so far.
  [[nodiscard]] Bytes written(LzStream stream) const { return {starts_[stream], ends_[stream]}; }

  /// At least 16 bytes must be readable at `literals`.
  [[gnu::always_inline]] void add(const std::uint8_t* literals, std::size_t literal_count,
                                  Match match) {
    if (literal_count <= 16) {
      std::memcpy(ends_[lz_literals], literals, 16);
    } else {
      std::memcpy(ends_[lz_literals], literals, literal_count);
    }
    ends_[lz_literals] += literal_count;
    const unsigned literal_field =
        put_length(lz_literal_lengths, literal_count, literal_field_limit);
    const unsigned match_field =
        put_length(lz_match_lengths, match.length - min_match_length, match_field_limit);
    const unsigned kind = recent_.kind_of(match.offset);
    recent_.use(kind, match.offset);
    *ends_[lz_tokens]++ = static_cast<std::uint8_t>(make_token(kind, literal_field, match_field));
    if (kind != new_offset) return;
    const OffsetCode code(match.offset);
    *ends_[lz_offset_classes]++ = static_cast<std::uint8_t>(code.symbol);
    pending_bits_ = (pending_bits_ | std::uint64_t{code.extra} << (bit_count_ % 8));
    store(bits_start_ + bit_count_ / 8, pending_bits_);
    pending_bits_ >>= (bit_count_ % 8 + code.extra_bits) & ~7U;
    bit_count_ += code.extra_bits;
  }

  /// Ends the part with the literals after its last match.
  LzStreams finish(Bytes last_literals) {
    copy_bytes(ends_[lz_literals], last_literals);
    ends_[lz_literals] += last_literals.size();
    LzStreams streams;
    for (unsigned i = 0; i < lz_stream_count; ++i) streams.symbols[i] = {starts_[i], ends_[i]};
    streams.offset_bits = {bits_start_, divide_up(bit_count_, 8)};
    return streams;
  }

 private:
  [[gnu::always_inline]] unsigned put_length(LzStream stream, std::size_t length, unsigned limit) {
    std::uint8_t*& end = ends_[stream];
    if (length >= limit + long_length) [[unlikely]] {
      *end = long_length;
      end = put_varint(end + 1, length - limit - long_length);
      return limit;
    }
    *end = static_cast<std::uint8_t>(length - limit);
    end += length >= limit ? 1 : 0;
    return static_cast<unsigned>(std::min<std::size_t>(length, limit));
  }

  std::array<std::uint8_t*, lz_stream_count> starts_{};
  std::array<std::uint8_t*, lz_stream_count> ends_{};
  std::uint8_t* bits_start_ = nullptr;
  std::size_t bit_count_ = 0;
  std::uint64_t pending_bits_ = 0;
  RecentOffsets recent_;
};

}  // namespace aivf::detail
