#include "model/lz_decode.hpp"

#include <algorithm>

#include "base/bits.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace aivf::detail {
namespace {

/// Sequences between checks of the length streams, which their padding lets the loop overrun.
constexpr std::size_t batch_size = 512;
static_assert(batch_size + 2 * max_varint_size < lz_stream_padding);

/// Copies overshoot by less than this. Nearer than that to the end, they are exact.
constexpr std::size_t copy_margin = 64;

[[gnu::always_inline]] inline void copy16(std::uint8_t* to, const std::uint8_t* from) {
  store(to, load<std::array<std::uint64_t, 2>>(from));
}

class PortableOffsets {
 public:
  [[gnu::always_inline]] std::uint32_t next(unsigned kind, std::uint32_t fresh) {
    const std::array<std::uint32_t, 4> choices{recent_.offsets[0], recent_.offsets[1],
                                               recent_.offsets[2], fresh};
    recent_.use(kind, choices[kind]);
    return choices[kind];
  }

 private:
  RecentOffsets recent_;
};

#if defined(__x86_64__)
/// Moves the chosen offset to the front with one shuffle, and keeps three registers free.
class ShuffledOffsets {
 public:
  AIVF_TARGET_AVX2 std::uint32_t next(unsigned kind, std::uint32_t fresh) {
    alignas(16) static constexpr std::array<std::array<int, 4>, 4> orders{
        {{0, 1, 2, 3}, {1, 0, 2, 3}, {2, 0, 1, 3}, {3, 0, 1, 2}}};
    const __m128i choices = _mm_blend_epi32(recent_, _mm_set1_epi32(static_cast<int>(fresh)), 8);
    const __m128i order = _mm_load_si128(reinterpret_cast<const __m128i*>(orders[kind].data()));
    recent_ = _mm_castps_si128(_mm_permutevar_ps(_mm_castsi128_ps(choices), order));
    return static_cast<std::uint32_t>(_mm_cvtsi128_si32(recent_));
  }

 private:
  static constexpr RecentOffsets initial{};
  __m128i recent_ = _mm_setr_epi32(initial.offsets[0], initial.offsets[1], initial.offsets[2], 0);
};
#endif

/// Unpacks new offsets a batch ahead of the copy loop.
class OffsetQueue {
 public:
  explicit OffsetQueue(const LzStreams& streams)
      : classes_(streams.symbols[lz_offset_classes]), bits_(streams.offset_bits) {}

  /// Drops the `used` first offsets and returns a full batch. Missing ones are 0, which no match
  /// can use.
  [[gnu::always_inline]] const std::uint32_t* refill(std::size_t used) {
    std::copy(offsets_.begin() + used, offsets_.end(), offsets_.begin());
    std::uint32_t* next = offsets_.data() + batch_size - used;
    const Bytes bits = bits_;
    const Bytes classes = classes_.first(std::min(used, classes_.size()));
    std::size_t position = position_;
    for (const unsigned symbol : classes) {
      const unsigned extra_bits = symbol >> 3;
      const std::uint64_t high =
          (peek_bits(bits, position) & low_mask(extra_bits)) | std::uint64_t{1} << extra_bits;
      position += extra_bits;
      *next++ = static_cast<std::uint32_t>(high * 8 + (symbol & 7) - 7);
    }
    std::fill(next, offsets_.data() + batch_size, 0);
    if (position > 8 * bits.size()) throw_corrupt("the match offsets end too soon");
    position_ = position;
    classes_ = classes_.subspan(classes.size());
    return offsets_.data();
  }

 private:
  Bytes classes_;
  Bytes bits_;
  std::size_t position_ = 0;
  std::array<std::uint32_t, batch_size> offsets_{};
};

struct LongLength {
  std::size_t value;
  const std::uint8_t* next;
};

[[gnu::noinline]] LongLength read_long_length(const std::uint8_t* next, const Bytes& stream) {
  const std::uint8_t* end = stream.data() + stream.size();
  if (next >= end) throw_corrupt("the match lengths end too soon");
  ByteReader reader({next, end});
  const std::size_t value = reader.varint_in(0, UINT32_MAX);
  return {value, end - reader.remaining()};
}

/// Free of branches for all but very long lengths, since whether a field is full is unpredictable.
[[gnu::always_inline]] inline std::size_t read_length(std::size_t field, std::size_t limit,
                                                      const std::uint8_t*& next,
                                                      const Bytes& stream) {
  const std::size_t full = (field + 1) / (limit + 1);
  std::size_t more = *next & (0 - full);
  next += full;
  if (more == long_length) [[unlikely]] {
    const LongLength rest = read_long_length(next, stream);
    more += rest.value;
    next = rest.next;
  }
  return field + more;
}

[[gnu::always_inline]] inline void copy_match(std::uint8_t* to, std::size_t offset,
                                              std::size_t length) {
  const std::uint8_t* from = to - offset;
  if (offset >= 16) [[likely]] {
    copy16(to, from);
    copy16(to + 16, from + 16);
    for (std::size_t i = 32; i < length; i += 32) {
      copy16(to + i, from + i);
      copy16(to + i + 16, from + i + 16);
    }
    return;
  }
  if (length <= offset) return copy16(to, from);
  // The match repeats its first `offset` bytes: lay 16 of them down, as often as it takes.
  static constexpr auto steps = [] {
    std::array<std::uint8_t, 16> whole_periods{};
    for (unsigned period = 1; period < 16; ++period) whole_periods[period] = 16 / period * period;
    return whole_periods;
  }();
  std::array<std::uint8_t, 16> pattern;
  if (offset == 1) {
    pattern.fill(*from);
  } else {
    for (std::size_t i = 0; i < 16; i += offset) copy16(to + i, from);
    pattern = load<decltype(pattern)>(to);
  }
  for (std::size_t i = 0; i < length; i += steps[offset]) store(to + i, pattern);
}

[[gnu::noinline]] void copy_exactly(std::uint8_t* to, Bytes literals, std::size_t offset,
                                    std::size_t length) {
  copy_bytes(to, literals);
  to += literals.size();
  // Each copy doubles the stretch that the next may take in one piece.
  const std::uint8_t* from = to - offset;
  for (const std::uint8_t* end = to + length; to < end;) {
    const auto size = static_cast<std::size_t>(std::min(end - to, to - from));
    std::memcpy(to, from, size);
    to += size;
  }
}

template <class Offsets>
[[gnu::always_inline]] inline void expand(const LzStreams& streams, MutableBytes block,
                                          std::size_t begin) {
  const auto end_of = [&](LzStream stream) {
    return streams.symbols[stream].data() + streams.symbols[stream].size();
  };
  const std::uint8_t* literal = streams.symbols[lz_literals].data();
  const std::uint8_t* const literals_end = end_of(lz_literals);
  const std::uint8_t* literal_lengths = streams.symbols[lz_literal_lengths].data();
  const std::uint8_t* match_lengths = streams.symbols[lz_match_lengths].data();
  std::uint8_t* const start = block.data();
  std::uint8_t* const end = start + block.size();
  std::uint8_t* out = start + begin;
  Offsets recent;
  OffsetQueue queue(streams);
  std::size_t offsets_used = batch_size;

  for (Bytes tokens = streams.symbols[lz_tokens]; !tokens.empty();) {
    const Bytes batch = tokens.first(std::min(batch_size, tokens.size()));
    tokens = tokens.subspan(batch.size());
    const std::uint32_t* const first_offset = queue.refill(offsets_used);
    const std::uint32_t* fresh = first_offset;
    for (const std::size_t token : batch) {
      const std::size_t literals = read_length(token >> 4 & 3, literal_field_limit, literal_lengths,
                                               streams.symbols[lz_literal_lengths]);
      const std::size_t length =
          min_match_length + read_length(token & 15, match_field_limit, match_lengths,
                                         streams.symbols[lz_match_lengths]);
      const std::size_t offset = recent.next(static_cast<unsigned>(token >> 6), *fresh);
      fresh += (token + 64) >> 8;
      if (offset - 1 >= static_cast<std::size_t>(out - start) + literals) [[unlikely]] {
        throw_corrupt("a match reaches outside its block");
      }
      const auto room = static_cast<std::size_t>(end - out);
      if (literals <= 16 && literals + length + copy_margin <= room && literal <= literals_end)
          [[likely]] {
        copy16(out, literal);
        copy_match(out + literals, offset, length);
      } else if (literals + length > room ||
                 literals_end - literal < static_cast<std::ptrdiff_t>(literals)) {
        throw_corrupt("a match or its literals run past the end of their part");
      } else if (literals + length + copy_margin <= room) {
        for (std::size_t i = 0; i < literals; i += 32) std::memcpy(out + i, literal + i, 32);
        copy_match(out + literals, offset, length);
      } else {
        copy_exactly(out, {literal, literals}, offset, length);
      }
      literal += literals;
      out += literals + length;
    }
    offsets_used = fresh - first_offset;
    if (literal_lengths > end_of(lz_literal_lengths) || match_lengths > end_of(lz_match_lengths)) {
      throw_corrupt("the match lengths end too soon");
    }
  }
  if (literals_end - literal != end - out) throw_corrupt("the literals do not fill their part");
  copy_bytes(out, {literal, literals_end});
}

}  // namespace

void expand_matches([[maybe_unused]] Isa isa, const LzStreams& streams, MutableBytes block,
                    std::size_t begin) {
#if defined(__x86_64__)
  if (isa != Isa::portable)
    return run_avx2([&] { expand<ShuffledOffsets>(streams, block, begin); });
#endif
  run_portable([&] { expand<PortableOffsets>(streams, block, begin); });
}

}  // namespace aivf::detail
