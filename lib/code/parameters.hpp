// All that a code is made from, but its stored splits.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "aivf/common.hpp"

namespace aivf::detail {

constexpr unsigned min_codeword_bits = 4;
constexpr unsigned max_codeword_bits = 12;
constexpr unsigned max_raw_bits = 6;
constexpr unsigned max_weight_bits = 40;
constexpr std::uint64_t max_weight = std::uint64_t{1} << max_weight_bits;

/// A code with states has codewords of this length and at most so many trees, so that its tables
/// are no larger than those of a code without.
constexpr unsigned state_codeword_bits = 8;
constexpr unsigned max_trees = 256;
constexpr unsigned max_states = 64;

/// See Code::is_even().
constexpr unsigned even_codeword_bits = 4;
/// An even code decodes a symbol in one step if no more choices than this lead to it.
constexpr unsigned quick_path_length = 11;

/// How a weight follows from its level. The coarser ones are shorter to write down.
enum class LevelScale { plain, squared, powers_of_two };

constexpr std::uint64_t weight_of(LevelScale scale, std::uint64_t level) {
  if (scale == LevelScale::powers_of_two) return std::uint64_t{1} << (level - 1);
  return scale == LevelScale::squared ? level * level : level;
}

/// A symbol of one state.
struct Letter {
  std::uint64_t level = 0;  ///< Positive.
  std::uint8_t symbol = 0;
  std::uint8_t next_state = 0;

  bool operator==(const Letter&) const = default;
};

/// Two or more letters, by rising symbol.
using Alphabet = std::vector<Letter>;

/// Which types have a tree: the states' roots, the heavy types, and those that would otherwise need
/// too many codewords.
struct TreeRule {
  static constexpr unsigned highest_need = 128;

  std::uint64_t least_weight = 0;
  unsigned most_need = 1;  ///< 1 to highest_need.

  [[nodiscard]] bool gives_tree(bool is_root, std::uint64_t weight, unsigned need) const {
    return is_root || weight >= least_weight || need > most_need;
  }
};

struct CodeParameters {
  unsigned bits = 8;      ///< Codeword length.
  unsigned raw_bits = 0;  ///< Low bits of each byte that are stored; the rest is the symbol.
  ShapeKind shape = ShapeKind::huffman;
  LevelScale scale = LevelScale::plain;
  std::vector<Alphabet> states{};
  /// Without one, there is one state and every type has a tree.
  std::optional<TreeRule> tree_rule{};
};

}  // namespace aivf::detail
