#include "transform/matches/expand.hpp"

#include <algorithm>

#include "base/vector.hpp"
#include "transform/matches/unpack.hpp"

namespace aivf::detail {
namespace {

/// Copies overshoot by less than this. Nearer than that to the end, they are exact.
constexpr std::size_t copy_margin = 64;
/// A match is fetched into the cache this many sequences before it is copied.
constexpr std::size_t fetch_lead = 32;

[[gnu::always_inline]] inline void copy16(std::uint8_t* to, const std::uint8_t* from) {
  store(to, load<std::array<std::uint64_t, 2>>(from));
}

[[gnu::always_inline]] inline void copy_match(std::uint8_t* to, const std::uint8_t* from,
                                              std::size_t length) {
  const std::size_t offset = to - from;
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

/// Writes literals that are differences from the bytes `latest` back, or themselves if that is 0.
[[gnu::noinline]] void add_exactly(std::uint8_t* to, Bytes literals, std::size_t latest) {
  if (latest == 0) return copy_bytes(to, literals);
  for (const std::uint8_t literal : literals) {
    *to = literal + *(to - latest);
    ++to;
  }
}

[[gnu::noinline]] void copy_exactly(std::uint8_t* to, const std::uint8_t* from,
                                    std::size_t length) {
  // Each copy doubles the stretch that the next may take in one piece.
  for (const std::uint8_t* end = to + length; to < end;) {
    const auto size = static_cast<std::size_t>(std::min(end - to, to - from));
    std::memcpy(to, from, size);
    to += size;
  }
}

/// Where in the block each match is copied from. The entries after the batch are only fetched.
using Sources = std::array<std::uint32_t, SequenceBatch::capacity + fetch_lead>;

/// The batch begins at `position`, and its lengths are known to fit in the block.
[[gnu::always_inline]] inline void find_sources(const SequenceBatch& batch, std::size_t position,
                                                Sources& sources) {
  using Quad = Vector<std::uint32_t, quad_size * sizeof(std::uint32_t)>;
  const auto quad_at = [](const std::uint32_t& first) AIVF_INLINE_LAMBDA {
    return load<Quad>(reinterpret_cast<const std::uint8_t*>(&first));
  };
  const Quad zeros{};
  Quad before = zeros + static_cast<std::uint32_t>(position);
  Quad signs{};
  for (std::size_t i = 0; i < batch.count; i += quad_size) {
    const Quad lengths = quad_at(batch.lengths[i]);
    const Quad offsets = quad_at(batch.offsets[i]);
    Quad ends = quad_at(batch.literals[i]) + lengths;
    ends += __builtin_shufflevector(zeros, ends, 3, 4, 5, 6);
    ends += __builtin_shufflevector(zeros, ends, 2, 3, 4, 5);
    const Quad from = before + ends - lengths - offsets;
    before += __builtin_shufflevector(ends, ends, 3, 3, 3, 3);
    signs |= from | (offsets - 1);
    std::memcpy(&sources[i], &from, sizeof from);
  }
  if ((signs[0] | signs[1] | signs[2] | signs[3]) >> 31 != 0)
    throw_corrupt("a match reaches outside its block");
  std::fill_n(&sources[batch.count], fetch_lead, 0);
}

/// With differences, `latest` is the offset of the match before, and otherwise it stays 0.
template <bool has_differences>
[[gnu::always_inline]] inline std::size_t copy_batch(const SequenceBatch& batch,
                                                     const Sources& sources,
                                                     const std::uint8_t* literal,
                                                     MutableBytes block, std::uint8_t* out,
                                                     std::size_t latest) {
  std::size_t roomy = batch.count;
  for (std::size_t left =
           block.data() + block.size() - out - batch.literal_total - batch.length_total;
       roomy > 0 && left < copy_margin;) {
    --roomy;
    left += batch.literals[roomy] + batch.lengths[roomy];
  }

  const std::uint8_t* const start = block.data();
  const auto fetch = [&](std::size_t i) AIVF_INLINE_LAMBDA {
    __builtin_prefetch(start + sources[i]);
    __builtin_prefetch(start + sources[i] + 31);
  };
  for (std::size_t i = 0; i < fetch_lead; ++i) fetch(i);
  for (std::size_t i = 0; i < roomy; ++i) {
    fetch(i + fetch_lead);
    const std::size_t literals = batch.literals[i];
    const std::size_t length = batch.lengths[i];
    if constexpr (has_differences) {
      using Some = Vector<std::uint8_t, 16>;
      if (latest >= sizeof(Some)) [[likely]] {
        std::size_t done = 0;
        do {
          store(out + done, load<Some>(literal + done) + load<Some>(out + done - latest));
        } while ((done += sizeof(Some)) < literals);
      } else {
        add_exactly(out, {literal, literals}, latest);
      }
      latest = batch.offsets[i];
    } else {
      copy16(out, literal);
      if (literals > 16) [[unlikely]] {
        for (std::size_t done = 16; done < literals; done += 32)
          std::memcpy(out + done, literal + done, 32);
      }
    }
    literal += literals;
    out += literals;
    copy_match(out, start + sources[i], length);
    out += length;
  }
  for (std::size_t i = roomy; i < batch.count; ++i) {
    add_exactly(out, {literal, batch.literals[i]}, latest);
    copy_exactly(out + batch.literals[i], start + sources[i], batch.lengths[i]);
    if (has_differences) latest = batch.offsets[i];
    literal += batch.literals[i];
    out += batch.literals[i] + batch.lengths[i];
  }
  return latest;
}

}  // namespace

void expand_matches(Isa isa, const LzStreams& streams, MutableBytes block, std::size_t position) {
  SequenceUnpacker unpacker(isa, streams);
  SequenceBatch batch;
  Sources sources;
  Bytes literals = streams.symbols[lz_literals];
  std::size_t latest = 0;
  while (unpacker.next(batch)) {
    const std::size_t size = batch.literal_total + batch.length_total;
    if (batch.literal_total > literals.size() || size > block.size() - position) {
      throw_corrupt("a match or its literals run past the end of their part");
    }
    run_with(std::min(isa, Isa::avx2), [&] {
      find_sources(batch, position, sources);
      std::uint8_t* const out = block.data() + position;
      latest = streams.has_differences
                   ? copy_batch<true>(batch, sources, literals.data(), block, out, latest)
                   : copy_batch<false>(batch, sources, literals.data(), block, out, 0);
    });
    literals = literals.subspan(batch.literal_total);
    position += size;
  }
  if (literals.size() != block.size() - position)
    throw_corrupt("the literals do not fill their part");
  add_exactly(block.data() + position, literals, latest);
}

}  // namespace aivf::detail
