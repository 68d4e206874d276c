#include "train/item_code.hpp"

#include <cmath>

#include "design/designer.hpp"
#include "plan/codes/tree_rule.hpp"

namespace aivf::detail {
namespace {

Code code_for(const std::vector<Alphabet>& counts, unsigned trees) {
  CodeParameters parameters{.scale = LevelScale::squared, .states = counts};
  for (Alphabet& alphabet : parameters.states) {
    for (Letter& letter : alphabet)
      letter.level = std::lround(std::sqrt(static_cast<double>(letter.level)));
  }
  Code code(std::move(parameters));
  limit_trees(code, trees);
  return code;
}

DesignedTrees design_for(const Code& code, const std::vector<Alphabet>& counts,
                         DesignSettings settings) {
  std::vector<std::uint64_t> weights;
  for (const Alphabet& alphabet : counts) {
    for (std::size_t rank = 0; rank < alphabet.size(); ++rank) {
      const std::uint8_t symbol = code.symbols_by_leaf()[weights.size()];
      weights.push_back(std::ranges::lower_bound(alphabet, symbol, {}, &Letter::symbol)->level);
    }
  }
  for (unsigned type = 0; type < code.shape().type_count(); ++type) {
    if (code.has_tree(type)) settings.types.push_back(type);
  }
  return design_trees(code.shape(), weights, settings);
}

std::uint64_t total_of(const Alphabet& alphabet) {
  std::uint64_t total = 0;
  for (const Letter& letter : alphabet) total += letter.level;
  return total;
}

}  // namespace

ItemCode design_item_code(Isa isa, const std::vector<Alphabet>& counts, unsigned trees,
                          Solver solver, const Report& report) {
  // The ellipsoid method is far slower unless parsing often returns to the first state, as it does
  // not to an item's start. So for the design, that changes places with the commonest.
  const auto commonest =
      static_cast<unsigned>(std::ranges::max_element(counts, {}, total_of) - counts.begin());
  const auto swapped = [commonest](unsigned state) {
    return static_cast<std::uint8_t>(state == 0 ? commonest : state == commonest ? 0 : state);
  };
  std::vector<Alphabet> twin_counts = counts;
  std::swap(twin_counts[0], twin_counts[commonest]);
  for (Alphabet& alphabet : twin_counts) {
    for (Letter& letter : alphabet) letter.next_state = swapped(letter.next_state);
  }
  const Code twin = code_for(twin_counts, trees);

  DesignSettings settings{.solver = solver, .types = {}, .insist = true, .isa = isa};
  settings.progress = [&](const DesignProgress& progress) {
    // Only the ellipsoid method takes long, and some thousand calls.
    const auto calls = static_cast<double>(progress.oracle_calls);
    report(calls / (calls + 1000));
    return true;
  };
  const DesignedTrees design = design_for(twin, twin_counts, settings);
  Code code = code_for(counts, trees);
  code.store_splits([&](unsigned type, unsigned budget) {
    const unsigned state = code.state_of(type);
    return design.splits.get(type - code.shape().root(state) + twin.shape().root(swapped(state)),
                             budget);
  });
  return {std::move(code), design.solver, design.expected_length, design.upper_bound};
}

}  // namespace aivf::detail
