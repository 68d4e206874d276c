#include "code/code.hpp"

#include <utility>

namespace aivf::detail {
namespace {

std::vector<std::uint8_t> rank_symbols(const Weights& levels) {
  // Keys that sort by falling weight, then by rising symbol.
  std::vector<std::uint64_t> keys;
  keys.reserve(levels.size());
  for (unsigned symbol = 0; symbol < levels.size(); ++symbol) {
    if (levels[symbol] > 0) keys.push_back(~levels[symbol] << 8 | symbol);
  }
  std::sort(keys.begin(), keys.end());
  std::vector<std::uint8_t> symbols(keys.size());
  std::transform(keys.begin(), keys.end(), symbols.begin(),
                 [](std::uint64_t key) { return static_cast<std::uint8_t>(key); });
  return symbols;
}

}  // namespace

Code::Code(const CodeParameters& parameters)
    : parameters_(parameters),
      symbols_(rank_symbols(parameters.levels)),
      shape_(Shape::ladder(1)),
      trees_(static_cast<unsigned>(symbols_.size() - 1)) {
  std::vector<std::uint64_t> weights = by_rank(parameters.levels);
  if (parameters.squared) {
    for (std::uint64_t& weight : weights) weight *= weight;
  }
  shape_ = Shape::make<std::uint64_t>(parameters.shape, weights);
  const std::vector<std::uint64_t> totals = shape_.type_weights<std::uint64_t>(weights);
  left_shares_.resize(totals.size());
  for (unsigned type = 0; type < totals.size(); ++type) {
    const Shape::Child left = shape_[type].left;
    // A branch weighs less than 2^48, so the shift cannot overflow.
    const std::uint64_t weight = left.is_symbol ? weights[left.index] : totals[left.index];
    left_shares_[type] = static_cast<std::uint32_t>((weight << 16) / totals[type]);
  }
}

void Code::store_splits(Splits splits, unsigned trees) {
  stored_ = std::move(splits);
  trees_ = trees;
}

std::vector<std::uint64_t> Code::by_rank(const Weights& by_symbol) const {
  std::vector<std::uint64_t> ranked(symbols_.size());
  std::transform(symbols_.begin(), symbols_.end(), ranked.begin(),
                 [&](std::uint8_t symbol) { return by_symbol[symbol]; });
  return ranked;
}

}  // namespace aivf::detail
