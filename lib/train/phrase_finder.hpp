// Finds the longest phrase that some text begins with.
//
// The phrases form a trie whose edges are 8 bytes long, and all its nodes lie in one perfect hash
// table. After the last whole edge, the seven shorter lengths are tried at once, without a branch.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/bits.hpp"
#include "dictionary/vocabulary.hpp"

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

namespace aivf::detail {

constexpr std::size_t compared_bytes = 16;

/// How many of the first compared_bytes agree.
[[gnu::always_inline]] inline std::size_t agreeing_bytes(const std::uint8_t* a,
                                                         const std::uint8_t* b) {
#if defined(__x86_64__)
  return std::countr_one(
      static_cast<unsigned>(_mm_movemask_epi8(_mm_cmpeq_epi8(load<__m128i>(a), load<__m128i>(b)))));
#else
  const std::size_t low = std::countr_zero(load<std::uint64_t>(a) ^ load<std::uint64_t>(b));
  const std::size_t high =
      std::countr_zero(load<std::uint64_t>(a + 8) ^ load<std::uint64_t>(b + 8));
  return (low + (low == 64 ? high : 0)) / 8;
#endif
}

/// The length of the common prefix, up to `most`. It reads up to compared_bytes beyond that.
[[gnu::always_inline]] inline std::size_t common_prefix(const std::uint8_t* a,
                                                        const std::uint8_t* b, std::size_t most) {
  std::size_t size = agreeing_bytes(a, b);
  for (std::size_t step = size; step == compared_bytes && size < most; size += step)
    step = agreeing_bytes(a + size, b + size);
  return std::min(size, most);
}

struct FoundPhrase {
  std::size_t number = 0;
  std::size_t size = 0;
};

class PhraseFinder {
 public:
  /// Each single byte must be among the `phrases`, which must outlive the finder.
  explicit PhraseFinder(const Phrases& phrases);

  [[nodiscard]] std::size_t of_byte(std::uint8_t byte) const { return of_byte_[byte]; }

  /// Looks at the `size` bytes of `text`, which are one or more and followed by compared_bytes
  /// zeros. Hashes can collide, so once in a long while the phrase is not the longest.
  [[nodiscard]] FoundPhrase find(const std::uint8_t* text, std::size_t size) const {
    const std::uint16_t* const shifts = shifts_.data();
    const Node* const nodes = nodes_.data();
    const auto node_for = [&, mask = place_mask_](std::uint64_t key) {
      return nodes[place_of(key, shifts[group_of(key)]) & mask];
    };
    const FoundPhrase single{of_byte_[text[0]], 1};
    Node best = node_of(0, single.number);
    std::uint64_t seed = 0;
    std::size_t depth = 0;
    for (; depth + edge <= size; depth += edge) {
      const std::uint64_t key = key_of(seed, load<std::uint64_t>(text + depth), edge);
      const Node node = node_for(key);
      if (!has_key(node, key)) break;
      best = node;
      seed = seed_after(key);
    }
    // The next search waits for the size, so that rides in the lowest bits and needs no look-up.
    const std::size_t size_so_far = depth == 0 ? 1 : phrases_[best >> 16].size();
    const std::uint64_t last = load<std::uint64_t>(text + depth);
    std::uint64_t longest = std::uint64_t{best} * edge;
#pragma GCC unroll 8
    for (std::size_t bytes = 1; bytes < edge; ++bytes) {
      const std::uint64_t key = key_of(seed, last, bytes);
      const Node node = node_for(key);
      std::uint64_t longer = std::uint64_t{node} * edge + bytes;
      // Keeps the compiler from making a branch, which the CPU could not predict.
      asm("" : "+r"(longer), "+r"(longest));
      longest = has_key(node, key) ? longer : longest;
    }
    const FoundPhrase found{longest / edge >> 16,
                            longest % edge == 0 ? size_so_far : depth + longest % edge};
    const Bytes phrase = phrases_[found.number];
    if (found.size > size || phrase.size() != found.size ||
        !begins_with(text, phrase.data(), found.size)) [[unlikely]]
      return single;
    return found;
  }

 private:
  static constexpr unsigned edge = 8;
  static constexpr unsigned group_bits = 13;

  /// The longest phrase that the node's text begins with, above the tag of its key.
  using Node = std::uint32_t;

  static std::uint64_t key_of(std::uint64_t seed, std::uint64_t word, std::size_t bytes) {
    const std::uint64_t text = bytes == edge ? word : word & low_mask(8 * bytes);
    return (text + seed + bytes * 0x0d3a4b57) * 0x9e3779b185ebca87;
  }
  static std::uint64_t seed_after(std::uint64_t key) { return std::rotl(key, 29); }
  static std::size_t group_of(std::uint64_t key) { return key >> (64 - group_bits); }
  static std::size_t tag_of(std::uint64_t key) { return key >> 48; }
  static std::size_t place_of(std::uint64_t key, std::uint16_t shift) {
    return (key >> 30) ^ shift;
  }
  static Node node_of(std::uint64_t key, std::size_t phrase) {
    return static_cast<Node>(phrase << 16 | tag_of(key));
  }
  static bool has_key(Node node, std::uint64_t key) {
    return static_cast<std::uint16_t>(node) == tag_of(key);
  }

  static bool begins_with(const std::uint8_t* text, const std::uint8_t* phrase, std::size_t size) {
    std::size_t at = 0;
    for (; size - at > compared_bytes; at += compared_bytes) {
      if (agreeing_bytes(text + at, phrase + at) < compared_bytes) return false;
    }
    return agreeing_bytes(text + at, phrase + at) >= size - at;
  }

  const Phrases& phrases_;
  std::array<std::uint16_t, 256> of_byte_{};
  std::vector<std::uint16_t> shifts_;  ///< By group: what moves its nodes to free places.
  std::vector<Node> nodes_;
  std::size_t place_mask_ = 0;
};

}  // namespace aivf::detail
