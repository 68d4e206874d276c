#include "train/item_code.hpp"

#include <cmath>

#include "design/designer.hpp"
#include "plan/codes/tree_rule.hpp"

namespace aivf::detail {

ItemCode design_item_code(Isa isa, const std::vector<Alphabet>& counts, unsigned trees,
                          Solver solver, const Report& report) {
  CodeParameters parameters{.scale = LevelScale::squared, .states = counts};
  for (Alphabet& alphabet : parameters.states) {
    for (Letter& letter : alphabet)
      letter.level = std::lround(std::sqrt(static_cast<double>(letter.level)));
  }
  Code code(std::move(parameters));
  limit_trees(code, trees);
  std::vector<std::uint64_t> weights;
  for (const Alphabet& alphabet : counts) {
    for (std::size_t rank = 0; rank < alphabet.size(); ++rank) {
      const std::uint8_t symbol = code.symbols_by_leaf()[weights.size()];
      weights.push_back(std::ranges::lower_bound(alphabet, symbol, {}, &Letter::symbol)->level);
    }
  }
  DesignSettings settings{.solver = solver, .types = {}, .insist = true, .isa = isa};
  settings.progress = [&](const DesignProgress& progress) {
    // Only the ellipsoid method takes long, and some thousand calls.
    const auto calls = static_cast<double>(progress.oracle_calls);
    report(calls / (calls + 1000));
    return true;
  };
  for (unsigned type = 0; type < code.shape().type_count(); ++type) {
    if (code.has_tree(type)) settings.types.push_back(type);
  }
  const DesignedTrees design = design_trees(code.shape(), weights, settings);
  code.store_splits(
      [&](unsigned type, unsigned budget) { return design.splits.get(type, budget); });
  return {std::move(code), design.solver, design.expected_length, design.upper_bound};
}

}  // namespace aivf::detail
