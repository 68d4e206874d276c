// Finds the longest phrase that some text begins with.
//
// The phrases form a trie whose edges are 8 bytes long, and all its nodes lie in one perfect hash
// table. After the last whole edge, the seven shorter lengths are tried at once, without a branch.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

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
  /// zeros. Hashes can collide, so about one search in a thousand gives just a byte.
  [[nodiscard]] FoundPhrase find(const std::uint8_t* text, std::size_t size) const {
    const FoundPhrase single{of_byte_[text[0]], 1};
    if (!begins_longer_[load<std::uint16_t>(text)]) return single;
    const std::uint16_t* const shifts = shifts_.data();
    const Node* const nodes = nodes_.data();
    const auto node_for = [&, mask = place_mask_](std::uint64_t key) {
      return nodes[(tag_of(key) ^ shifts[group_of(key)]) & mask] ^ tag_of(key);
    };
    Node best = node_of(single.number, edge);
    std::uint64_t seed = 0;
    std::size_t depth = 0;
    for (; depth + edge <= size; depth += edge) {
      const std::uint64_t key = key_of(seed, word_at(text + depth), edge);
      const Node node = node_for(key);
      if (node >= node_limit) break;
      best = node;
      seed = seed_after(key);
    }
    // The next search waits for the size, which a last edge tells sooner than the phrase does.
    const std::size_t size_so_far =
        depth == 0 ? 1
                   : Phrases::at(text_, places_[std::min<std::size_t>(number_of(best), count_ - 1)])
                         .size();
    std::uint64_t word = word_at(text + depth);
#pragma GCC unroll 8
    for (std::size_t bytes = edge - 1; bytes > 0; --bytes) {
      word >>= 8;
      best = std::min(best, node_for(key_of(seed, word, bytes)));
    }
    const std::size_t beyond = edge - 1 - (best >> 16);
    const FoundPhrase found{number_of(best), beyond == 0 ? size_so_far : depth + beyond};
    if (found.number >= count_ || found.size - 1 >= size) [[unlikely]]
      return single;
    const Bytes phrase = Phrases::at(text_, places_[found.number]);
    if (phrase.size() != found.size || !begins_with(text, phrase.data(), found.size)) [[unlikely]]
      return single;
    return found;
  }

 private:
  static constexpr unsigned edge = 8;
  static constexpr unsigned group_bits = 13;

  /// The longest phrase that the node's text begins with, below three bits that are less the longer
  /// a last edge is. It is stored XOR its key's tag, so any other key finds node_limit or more.
  using Node = std::uint32_t;
  static constexpr Node node_limit = 1U << (32 - group_bits);
  static Node node_of(std::size_t phrase, std::size_t bytes) {
    return static_cast<Node>((edge - 1 - bytes % edge) << 16 | phrase);
  }

  static std::size_t number_of(Node node) { return static_cast<std::uint16_t>(node); }

  static std::uint64_t word_at(const std::uint8_t* text) {
    return __builtin_bswap64(load<std::uint64_t>(text));
  }
  static std::uint64_t key_of(std::uint64_t seed, std::uint64_t word, std::size_t bytes) {
    return (word + seed + bytes * 0x0d3a4b57) * 0x9e3779b185ebca87;
  }
  static std::uint64_t seed_after(std::uint64_t key) { return std::rotl(key, 29); }
  static std::size_t group_of(std::uint64_t key) { return key >> (64 - group_bits); }
  static std::uint32_t tag_of(std::uint64_t key) { return static_cast<std::uint32_t>(key >> 32); }

  static bool begins_with(const std::uint8_t* text, const std::uint8_t* phrase, std::size_t size) {
    std::size_t at = 0;
    for (; size - at > compared_bytes; at += compared_bytes) {
      if (agreeing_bytes(text + at, phrase + at) < compared_bytes) return false;
    }
    return agreeing_bytes(text + at, phrase + at) >= size - at;
  }

  const std::uint8_t* text_;
  const std::uint32_t* places_;
  std::size_t count_;
  /// By two bytes: whether some phrase begins with them. In binary items most do not.
  std::vector<bool> begins_longer_;
  std::array<std::uint16_t, 256> of_byte_{};
  std::vector<std::uint16_t> shifts_;  ///< By group: what moves its nodes to free places.
  std::vector<Node> nodes_;
  std::uint32_t place_mask_ = 0;
};

}  // namespace aivf::detail
