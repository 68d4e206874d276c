// A shape is a binary decision tree whose leaves are the symbols. Its inner nodes are the types:
// type s means "the next symbol lies under s".
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "aivf/common.hpp"

namespace aivf::detail {

/// Symbols are numbered by rank and types by weight, both falling, so type 0 is the root and a
/// parent comes before its children. One symbol has no types.
class Shape {
 public:
  struct Child {
    bool is_symbol = false;
    std::uint16_t index = 0;  ///< A rank or a type.

    /// The type in which parsing goes on after this branch.
    [[nodiscard]] unsigned next_type() const { return is_symbol ? 0 : index; }
  };
  struct Node {
    Child left;
    Child right;

    [[nodiscard]] const Child& branch(bool is_right) const { return is_right ? right : left; }
  };

  /// `falling` holds at least one weight, sorted from high to low.
  template <class Weight>
  static Shape make(ShapeKind kind, std::span<const Weight> falling) {
    return kind == ShapeKind::ladder ? ladder(falling.size()) : huffman(falling);
  }

  static Shape ladder(std::size_t symbols) {
    Shape shape(ShapeKind::ladder, symbols);
    for (std::size_t type = 0; type + 1 < symbols; ++type) {
      shape.nodes_[type] = {child(true, type), child(type + 2 == symbols, type + 1)};
    }
    return shape;
  }

  /// Joins the two lightest subtrees, the lighter on the right; a symbol wins a tie with a type.
  template <class Weight>
  static Shape huffman(std::span<const Weight> falling) {
    Shape shape(ShapeKind::huffman, falling.size());
    std::vector<Weight> joined(shape.type_count());
    std::size_t symbols_left = falling.size();
    std::size_t unjoined_end = joined.size();
    for (std::size_t type = joined.size(); type-- > 0;) {
      for (Child* branch : {&shape.nodes_[type].right, &shape.nodes_[type].left}) {
        const bool take_symbol =
            symbols_left > 0 &&
            (unjoined_end == type + 1 || falling[symbols_left - 1] <= joined[unjoined_end - 1]);
        *branch = child(take_symbol, take_symbol ? --symbols_left : --unjoined_end);
        joined[type] += take_symbol ? falling[branch->index] : joined[branch->index];
      }
    }
    return shape;
  }

  [[nodiscard]] ShapeKind kind() const { return kind_; }
  [[nodiscard]] unsigned symbol_count() const { return type_count() + 1; }
  [[nodiscard]] unsigned type_count() const { return static_cast<unsigned>(nodes_.size()); }
  [[nodiscard]] const Node& operator[](unsigned type) const { return nodes_[type]; }

  /// The total weight under each type, from the weights by rank.
  template <class Weight>
  [[nodiscard]] std::vector<Weight> type_weights(std::span<const Weight> weights) const {
    std::vector<Weight> totals(nodes_.size());
    for (std::size_t type = nodes_.size(); type-- > 0;) {
      for (const Child& branch : {nodes_[type].left, nodes_[type].right}) {
        totals[type] += branch.is_symbol ? weights[branch.index] : totals[branch.index];
      }
    }
    return totals;
  }

 private:
  Shape(ShapeKind kind, std::size_t symbols) : kind_(kind), nodes_(symbols - 1) {}
  static Child child(bool is_symbol, std::size_t index) {
    return {is_symbol, static_cast<std::uint16_t>(index)};
  }

  ShapeKind kind_;
  std::vector<Node> nodes_;
};

}  // namespace aivf::detail
