// What the match finders share: hashes, tagged positions and the worth of a match.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "base/bits.hpp"
#include "base/cpu.hpp"
#include "transform/matches/sequence_writer.hpp"

namespace aivf::detail {

/// A table entry is a position in the block plus a tag of further hash bits, which rules out most
/// false candidates without the cache miss of looking at them. In a large block the two overlap,
/// which only lets a few more through.
constexpr std::uint32_t tag_mask = ~std::uint32_t{0} << 22;

/// No match begins this near to the end of its part, so that whole words can be loaded.
constexpr std::size_t search_margin = 32;

struct Hashed {
  /// Hashes the first `length` bytes of `word`, for a table with 2^`index_bits` places.
  [[gnu::always_inline]] Hashed(std::uint64_t word, unsigned length, unsigned index_bits) {
    const std::uint64_t hash = word * (0x9e3779b97f4a7c15 << (64 - 8 * length));
    index = hash >> (64 - index_bits);
    tag = static_cast<std::uint32_t>(hash >> 12) & tag_mask;
  }

  [[nodiscard]] std::uint32_t entry(std::size_t position) const {
    return tag + static_cast<std::uint32_t>(position);
  }

  /// The position in `found` if its tag agrees, and else most likely one beyond the block.
  [[nodiscard]] std::size_t candidate(std::uint32_t found) const { return found - tag; }

  std::size_t index;
  std::uint32_t tag;
};

/// A table is no larger than its block can fill, so that small files do not pay for clearing it.
constexpr unsigned table_bits_for(std::size_t block_size, unsigned most) {
  return std::min(floor_log2(block_size | 256) + 1, most);
}

/// How many bytes from `here` up to `end` equal those `offset` before them.
[[gnu::always_inline]] inline std::uint32_t common_length(const std::uint8_t* here,
                                                          std::size_t offset,
                                                          const std::uint8_t* end) {
  const std::uint8_t* next = here;
  for (; end - next >= 8; next += 8) {
    const std::uint64_t difference = load<std::uint64_t>(next) ^ load<std::uint64_t>(next - offset);
    if (difference != 0)
      return static_cast<std::uint32_t>(next - here + std::countr_zero(difference) / 8);
  }
  while (next < end && *next == *(next - offset)) ++next;
  return static_cast<std::uint32_t>(next - here);
}

/// Moves the start of a match back over the literals before it, as far as they agree.
[[gnu::always_inline]] inline void extend_backwards(const std::uint8_t* block, std::size_t anchor,
                                                    std::size_t& position, Match& match) {
  const std::size_t least = std::max<std::size_t>(anchor, match.offset);
  while (position > least && block[position - 1] == block[position - 1 - match.offset]) {
    --position;
    ++match.length;
  }
}

/// Rough prices in sixteenths of a bit, for parsers that have no statistics.
class MatchWorth {
 public:
  static constexpr int unit = 16;

  explicit MatchWorth(float bits_per_literal)
      : literal_(static_cast<int>(bits_per_literal * unit)) {}

  /// From the latest literals, or from the bytes to come while there are too few of those.
  static MatchWorth estimate(Isa isa, const SequenceWriter& writer, Bytes upcoming);

  /// A match also pays for saying how many `literals` come before it.
  static int price(std::uint32_t offset, bool is_recent, std::size_t literals) {
    const unsigned bits =
        (is_recent ? 6 : 8 + floor_log2(offset)) + floor_log2(literals | 1) * 3 / 2;
    return unit * static_cast<int>(bits);
  }

  /// What a match saves over coding its bytes as literals.
  [[nodiscard]] int gain(Match match, bool is_recent, std::size_t literals) const {
    return static_cast<int>(match.length) * literal_ - price(match.offset, is_recent, literals);
  }

  /// For how many bytes these prices may be used. Cheap literals make a parser refuse most matches,
  /// which is dear once the data changes, as it does after a program's tables.
  [[nodiscard]] std::size_t lifetime() const {
    return std::size_t{literal_ < cheap_literal * unit ? 8U : 64U} << 10;
  }

 private:
  static constexpr int cheap_literal = 4;  ///< In bits.

  int literal_;
};

/// How far to move on after a failed search, `misses` bytes after the last match. The step grows,
/// which makes light of incompressible data, then keeps changing, so that a second copy of such
/// data meets a position that the first one entered.
constexpr std::size_t step_after_miss(std::size_t misses, unsigned patience_bits) {
  const std::size_t growth = misses >> patience_bits;
  if (growth < 8) [[likely]]
    return 1 + growth;
  return 1 + std::min(growth, 8 + growth % 16);
}

}  // namespace aivf::detail
