// A code over bytes, as both ends of a stream know it. Integers only.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "code/shape.hpp"
#include "code/splits.hpp"

namespace aivf::detail {

constexpr unsigned min_codeword_bits = 4;
constexpr unsigned max_codeword_bits = 12;
constexpr unsigned max_raw_bits = 6;
constexpr std::uint64_t max_weight = std::uint64_t{1} << 40;

/// By symbol; 0 for one that the code lacks.
using Weights = std::array<std::uint64_t, 256>;

struct CodeParameters {
  unsigned bits = 8;      ///< Codeword length.
  unsigned raw_bits = 0;  ///< Low bits of each byte that are stored; the rest is the symbol.
  ShapeKind shape = ShapeKind::huffman;
  bool squared = false;  ///< `levels` holds the square roots of the weights, which is shorter.
  Weights levels{};      ///< Two or more are positive.
};

class Code {
 public:
  /// The code with proportional splits.
  explicit Code(const CodeParameters& parameters);

  /// Replaces the proportional splits. `trees` is the number of trees that they reach.
  void store_splits(Splits splits, unsigned trees);

  [[nodiscard]] const CodeParameters& parameters() const { return parameters_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] unsigned bits() const { return parameters_.bits; }
  [[nodiscard]] unsigned raw_bits() const { return parameters_.raw_bits; }
  /// Codewords in each tree: the paper's D.
  [[nodiscard]] unsigned size() const { return 1U << parameters_.bits; }
  /// The cells of a full table of splits, which bounds the work of unfolding the trees.
  [[nodiscard]] std::size_t cells() const { return std::size_t{shape_.type_count()} * size(); }
  [[nodiscard]] std::uint8_t symbol(unsigned rank) const { return symbols_[rank]; }
  [[nodiscard]] bool has_stored_splits() const { return !stored_.empty(); }
  /// Exact for stored splits, an upper bound otherwise.
  [[nodiscard]] unsigned tree_count() const { return trees_; }

  /// The share of `budget` that the left branch's weight earns it, in units of 2^-16 codewords.
  [[nodiscard]] unsigned ideal_split(unsigned type, unsigned budget) const {
    return left_shares_[type] * budget;
  }

  [[nodiscard]] unsigned proportional_split(unsigned type, unsigned budget) const {
    return std::min(std::max((ideal_split(type, budget) + 0x8000) >> 16, 1U), budget - 1);
  }

  /// See Splits.
  [[nodiscard]] unsigned split(unsigned type, unsigned budget) const {
    return stored_.empty() ? proportional_split(type, budget) : stored_.get(type, budget);
  }

  /// The bytes that `codewords` fill.
  [[nodiscard]] std::size_t packed_size(std::size_t codewords) const {
    return (codewords * bits() + 7) / 8;
  }

  /// Picks the entries of a table by symbol into the order of the ranks.
  [[nodiscard]] std::vector<std::uint64_t> by_rank(const Weights& by_symbol) const;

 private:
  CodeParameters parameters_;
  std::vector<std::uint8_t> symbols_;
  Shape shape_;
  std::vector<std::uint32_t> left_shares_;
  Splits stored_;
  unsigned trees_;
};

/// Calls `split_of(type, budget)` once for each subtree with a budget above 1 that can be reached
/// from tree 0, in the order of a code definition, and follows the split that it returns.
/// Returns those splits, and in `trees` the number of trees reached.
template <class SplitOf>
Splits trace_splits(const Shape& shape, unsigned size, unsigned& trees, SplitOf split_of) {
  struct Subtree {
    unsigned type;
    unsigned budget;
  };
  Splits splits(shape.type_count(), size);
  std::vector<bool> seen(std::size_t{shape.type_count()} * size);
  std::vector<Subtree> pending{{0, size}};
  trees = 0;
  while (!pending.empty()) {
    const auto [type, budget] = pending.back();
    pending.pop_back();
    auto was_seen = seen[std::size_t{type} * size + budget - 1];
    if (was_seen) continue;
    was_seen = true;
    trees += budget == size ? 1 : 0;
    const unsigned split = budget == 1 ? 0 : split_of(type, budget);
    splits.set(type, budget, split);
    if (split == 0) {
      pending.push_back({type, size});
    } else {
      pending.push_back({shape[type].right.next_type(), budget - split});
      pending.push_back({shape[type].left.next_type(), split});
    }
  }
  return splits;
}

}  // namespace aivf::detail
