// The Markov chain of a code: its gain, its stationary distribution, and the point x at which its
// hyperplanes meet (the paper's multi-typed intersection).
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "design/forest.hpp"

namespace aivf::detail {

/// Solves the chain by removing one state after another (Grassmann, Taksar and Heyman). That needs
/// no subtraction, so even in floating point a state has no way out only if it truly has none:
/// it is then the anchor of a closed class. Periodic chains and several classes need no more.
template <class Number>
class Chain {
 public:
  /// `poll` is called often, and may throw to stop the work.
  Chain(
      const Shape& shape, const Odds<Number>& odds, const Forest& forest,
      const std::function<void()>& poll = [] {})
      : type_count_(shape.type_count()) {
    const std::vector<unsigned> types = forest.types();
    for (const unsigned type : types) {
      poll();
      TreeSummary<Number> tree = summarise_tree(shape, odds, forest, type);
      State state{type, std::move(tree.length), 1, 0, 0, {}};
      for (const unsigned next : types) state.next.push_back(std::move(tree.next[next]));
      states_.push_back(std::move(state));
    }
    for (std::size_t state = states_.size(); state-- > 0;) remove(state, poll);
    for (State& state : states_) {
      if (state.is_anchor()) state.gain = state.length / state.steps;
    }
    for (State& state : states_) {
      if (state.is_anchor()) continue;
      state.gain = anchors_.size() == 1
                       ? states_[anchors_[0]].gain
                       : mean_over_exits(state, [](const State& to) { return to.gain; });
    }
  }

  /// Symbols per codeword in the long run, from the first tree.
  [[nodiscard]] const Number& gain() const { return states_[0].gain; }

  /// Moves `x` to where the hyperplanes meet. Each class keeps its level, and so does each type
  /// without a tree. Where classes differ in gain there is no such point; the worse ones then sink,
  /// further each time, until the best trees leave them.
  void intersect(std::vector<Number>& x) const {
    Number best = gain();
    for (const std::size_t anchor : anchors_) best = std::max(best, states_[anchor].gain);
    if constexpr (std::is_floating_point_v<Number>) best *= 1 - 1e-12;
    const auto [lowest, highest] = std::minmax_element(x.begin(), x.end());
    const Number drop = 1 + *highest - *lowest;
    for (const std::size_t anchor : anchors_) {
      if (states_[anchor].gain < best) x[states_[anchor].type] -= drop;
    }
    for (const State& state : states_) {
      if (state.is_anchor()) continue;
      x[state.type] = (state.length - state.gain * state.steps) / state.exit +
                      mean_over_exits(state, [&](const State& to) { return x[to.type]; });
    }
    const Number origin = x[0];
    for (Number& coordinate : x) coordinate -= origin;
  }

  /// The long-run share of each type's tree, from the first tree.
  [[nodiscard]] std::vector<Number> stationary() const {
    std::vector<Number> shares(type_count_);
    const State& first = states_[0];
    for (std::size_t index = 0; index < states_.size(); ++index) {
      const State& state = states_[index];
      Number& share = shares[state.type];
      if (state.is_anchor()) {
        share = index == 0 ? 1 : 0;
        if (!first.is_anchor()) share = first.next[index] / first.exit;
        share /= state.steps;
        continue;
      }
      for (std::size_t from = 0; from < index; ++from) {
        share += shares[states_[from].type] * states_[from].next[index];
      }
      share /= state.exit;
    }
    return shares;
  }

 private:
  // A state's figures cover the whole excursion to the next state that is left when it is removed.
  struct State {
    unsigned type;
    Number length;
    Number steps;
    Number exit;  // The probability of going on to another state.
    Number gain;
    std::vector<Number> next;

    [[nodiscard]] bool is_anchor() const { return exit == 0; }
  };

  // Visits the states that are left when `index` is removed.
  template <class Visit>
  void for_each_remaining(std::size_t index, const Visit& visit) const {
    for (std::size_t other = 0; other < index; ++other) visit(other);
    for (const std::size_t anchor : anchors_) {
      if (anchor > index) visit(anchor);
    }
  }

  void remove(std::size_t index, const std::function<void()>& poll) {
    State& state = states_[index];
    for_each_remaining(index, [&](std::size_t to) { state.exit += state.next[to]; });
    if (state.is_anchor()) {
      anchors_.push_back(index);
      return;
    }
    for (std::size_t from = 0; from < index; ++from) {
      State& source = states_[from];
      if (source.next[index] == 0) continue;
      poll();
      const Number visits = source.next[index] / state.exit;
      source.length += visits * state.length;
      source.steps += visits * state.steps;
      for_each_remaining(index,
                         [&](std::size_t to) { source.next[to] += visits * state.next[to]; });
    }
  }

  template <class Value>
  [[nodiscard]] Number mean_over_exits(const State& state, const Value& value_of) const {
    Number sum = 0;
    for_each_remaining(static_cast<std::size_t>(&state - states_.data()),
                       [&](std::size_t to) { sum += state.next[to] * value_of(states_[to]); });
    return sum / state.exit;
  }

  unsigned type_count_;
  std::vector<State> states_;
  std::vector<std::size_t> anchors_;
};

}  // namespace aivf::detail
