#include "plan/codes/tree_rule.hpp"

#include <algorithm>

namespace aivf::detail {

void limit_trees(Code& code, unsigned trees) {
  const unsigned types = code.shape().type_count();
  if (types <= trees) return code.restrict_trees({});
  const auto trees_under = [&code](const TreeRule& rule) {
    code.restrict_trees(rule);
    return code.tree_count();
  };
  // Light subtrees that need many codewords take those from heavy words, so some of the trees go
  // to them: this share at most.
  constexpr float share_for_light_types = 0.6F;
  const auto light_trees = static_cast<unsigned>(share_for_light_types * static_cast<float>(trees));
  TreeRule rule{UINT64_MAX, 4};
  while (rule.most_need != TreeRule::highest_need && trees_under(rule) > light_trees) {
    rule.most_need = std::min(rule.most_need + rule.most_need / 4 + 1, TreeRule::highest_need);
  }

  // With the highest need, a state has at most its root and one more tree, which always fits.
  std::vector<std::uint64_t> weights(types);
  for (unsigned type = 0; type < types; ++type) weights[type] = code.weight(type);
  std::partial_sort(weights.begin(), weights.begin() + trees, weights.end(), std::greater());
  weights.resize(trees);
  const auto too_light = std::ranges::partition_point(weights, [&](std::uint64_t weight) {
    return trees_under({weight, rule.most_need}) <= trees;
  });
  rule.least_weight = too_light == weights.begin() ? weights.front() + 1 : *(too_light - 1);
  code.restrict_trees(rule);
}

}  // namespace aivf::detail
