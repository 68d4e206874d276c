// A shape is a graph of binary choices, whose nodes are the types. Each state of the source has a
// decision tree with its symbols as leaves, and type s means "the next symbol lies under s". A
// branch to a symbol goes on at the root of the next state. A memoryless source has one state.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "aivf/common.hpp"

namespace aivf::detail {

/// Within a state, symbols are numbered by rank and types by weight, both falling, so a parent
/// comes before its children. The states' types follow one another, and type 0 is the root of the
/// first state, in which parsing starts. One symbol has no types.
///
/// A list "by leaf" has an entry for each symbol of each state: state after state, by rank.
class Shape {
 public:
  /// Without defaults, so that the compiler warns of one that is only half given.
  struct Child {
    bool is_symbol;
    std::uint16_t index;   ///< A rank within the state, or a type.
    std::uint16_t next;    ///< The type in which parsing goes on after this branch.
    std::uint16_t length;  ///< The symbols that it yields: its own, and any that must follow.

    static Child of_type(std::size_t type) { return child(false, type); }
    [[nodiscard]] unsigned next_type() const { return next; }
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

  /// The graph of a finite-state source, from a one-state shape with two or more symbols for each
  /// state; they have fewer than 2^16 types in all. `next_states` is by leaf. So is `lengths`,
  /// unless it is empty, which gives every leaf the length 1.
  static Shape join(std::span<const Shape> states, std::span<const std::uint16_t> next_states,
                    std::span<const std::uint16_t> lengths = {}) {
    Shape graph = states.front();
    for (const Shape& state : states.subspan(1)) {
      graph.later_roots_.push_back(static_cast<std::uint16_t>(graph.nodes_.size()));
      graph.nodes_.insert(graph.nodes_.end(), state.nodes_.begin(), state.nodes_.end());
    }
    for (unsigned state = 0; state < graph.state_count(); ++state) {
      for (unsigned type = graph.root(state); type < graph.root(state + 1); ++type) {
        for (Child* branch : {&graph.nodes_[type].left, &graph.nodes_[type].right}) {
          if (branch->is_symbol) {
            const unsigned leaf = graph.first_leaf(state) + branch->index;
            branch->next = static_cast<std::uint16_t>(graph.root(next_states[leaf]));
            branch->length = lengths.empty() ? 1 : lengths[leaf];
          } else {
            *branch = Child::of_type(graph.root(state) + branch->index);
          }
        }
      }
    }
    return graph;
  }

  /// Of the first state.
  [[nodiscard]] ShapeKind kind() const { return kind_; }
  [[nodiscard]] unsigned state_count() const {
    return static_cast<unsigned>(later_roots_.size()) + 1;
  }
  /// Summed over the states: the number of leaves.
  [[nodiscard]] unsigned symbol_count() const { return type_count() + state_count(); }
  [[nodiscard]] unsigned type_count() const { return static_cast<unsigned>(nodes_.size()); }
  [[nodiscard]] const Node& operator[](unsigned type) const { return nodes_[type]; }

  /// The first type of a state. Its last is root(state + 1) - 1, also for the last state.
  [[nodiscard]] unsigned root(unsigned state) const {
    if (state == 0) return 0;
    return state < state_count() ? later_roots_[state - 1] : type_count();
  }
  [[nodiscard]] unsigned state_of(unsigned type) const {
    return static_cast<unsigned>(std::upper_bound(later_roots_.begin(), later_roots_.end(), type) -
                                 later_roots_.begin());
  }
  /// Where a state's entries begin in a list by leaf.
  [[nodiscard]] unsigned first_leaf(unsigned state) const { return root(state) + state; }

  /// The weight under the left and the right branch of each type, from the weights by leaf.
  template <class Weight>
  [[nodiscard]] std::vector<std::array<Weight, 2>> branch_weights(
      std::span<const Weight> weights) const {
    std::vector<std::array<Weight, 2>> branches(nodes_.size());
    for (unsigned state = 0; state < state_count(); ++state) {
      const std::span<const Weight> by_rank = weights.subspan(first_leaf(state));
      const auto under = [&](Child branch) -> Weight {
        if (branch.is_symbol) return by_rank[branch.index];
        return branches[branch.index][0] + branches[branch.index][1];
      };
      for (unsigned type = root(state + 1), first = root(state); type-- > first;) {
        branches[type] = {under(nodes_[type].left), under(nodes_[type].right)};
      }
    }
    return branches;
  }

  /// The total weight under each type, from the weights by leaf.
  template <class Weight>
  [[nodiscard]] std::vector<Weight> type_weights(std::span<const Weight> weights) const {
    std::vector<Weight> totals;
    totals.reserve(nodes_.size());
    for (const auto& [left, right] : branch_weights(weights)) totals.emplace_back(left + right);
    return totals;
  }

 private:
  Shape(ShapeKind kind, std::size_t symbols) : kind_(kind), nodes_(symbols - 1) {}
  static Child child(bool is_symbol, std::size_t index) {
    const auto narrow = static_cast<std::uint16_t>(index);
    return is_symbol ? Child{true, narrow, 0, 1} : Child{false, narrow, narrow, 0};
  }

  ShapeKind kind_;
  std::vector<Node> nodes_;
  std::vector<std::uint16_t> later_roots_;  // Of all states but the first.
};

}  // namespace aivf::detail
