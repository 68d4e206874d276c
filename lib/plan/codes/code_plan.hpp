// The cheap decisions about a code, which are enough to compare a new one with the old ones.
#pragma once

#include <span>
#include <vector>

#include "aivf/stream.hpp"
#include "base/histogram.hpp"
#include "plan/level.hpp"
#include "plan/states/state_table.hpp"

namespace aivf::detail {

/// How a code's splits come about, from the quickest to set up to the shortest.
enum class Trees { even, proportional, designed };

struct CodePlan {
  /// By state, of the symbols without their raw bits. For even trees, powers of two.
  std::vector<Histogram> counts;
  StateTable next_states{};  ///< Empty for one state.
  unsigned raw_bits = 0;
  Trees trees = Trees::proportional;
  float bits = 0;  ///< Expected for the data and the definition.

  /// The symbols, summed over the states.
  [[nodiscard]] std::size_t leaves() const;
};

/// Turns counts of symbols into counts of the same symbols without their lowest bit.
void drop_low_bit(Histogram& counts);

class CodePlanner {
 public:
  CodePlanner(Isa isa, const CompressOptions& options);

  /// Whether the options ask for particular trees, which are then stored whatever they cost and
  /// code the plain symbols, without raw bits or run lengths.
  [[nodiscard]] bool is_prescribed() const { return prescribed_; }

  /// Whether a block is so short that setting up codes would take most of its time, and the level
  /// one at which that matters.
  [[nodiscard]] bool is_hurried(std::size_t block_size) const;

  /// What one more code with so many symbols is taken to cost, in bits, mostly for its definition.
  [[nodiscard]] float price(unsigned symbols) const;

  /// What it must save besides, for its tables' time, in a block that codes to `block_bits`.
  [[nodiscard]] float price_of_tables(unsigned symbols, std::size_t block_size,
                                      float block_bits) const;

  /// Whether coding so many `symbols` to `bits` is worth its time.
  [[nodiscard]] bool beats_storing(float bits, std::size_t symbols) const;

  /// The share by which a code's output exceeds the entropy, roughly.
  [[nodiscard]] static float redundancy(Trees trees);

  /// For `coded_bits` of codewords, and so many symbols over all states.
  [[nodiscard]] Trees trees_for(float coded_bits, float symbols) const;

  /// A code with one state. `counts` has two or more symbols.
  [[nodiscard]] CodePlan plan(const Histogram& counts, std::size_t block_size) const;

 private:
  void consider_even_trees(CodePlan& plan, std::size_t block_size) const;

  Isa isa_;
  const Level& level_;
  bool prescribed_;
  bool allows_even_trees_;
  float table_scale_;  ///< How many times larger the tables are than with 8-bit codewords.
};

}  // namespace aivf::detail
