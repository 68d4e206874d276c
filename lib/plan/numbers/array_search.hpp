// Finds how the numbers in a sample are laid out, and the filters that suit them.
#pragma once

#include <vector>

#include "aivf/stream.hpp"
#include "plan/estimate/budget.hpp"
#include "plan/estimate/sample.hpp"
#include "plan/numbers/record_search.hpp"

namespace aivf::detail {

/// What is known of an array beforehand.
struct Foreknowledge {
  ElementHint elements;
  bool is_aligned = false;  ///< It begins with a whole element.
  bool may_be_decimals = true;
  float bits_to_beat = 0;  ///< For a byte. Little time is spent on what cannot come below that.
  std::span<const PlacedFilter> filters;  ///< Worth a look, whatever the search finds.
};

struct RatedFilter {
  PlacedFilter placed;
  float bits = 0;  ///< For a byte of the sample.
};

struct ArrayFacts {
  std::vector<RatedFilter> filters;  ///< The best first; none if the bytes are better as they are.
  std::optional<RecordPlan> records{};
};

ArrayFacts search_array(const Sample& sample, const Foreknowledge& known, Budget& budget);

/// The phase that suits a given filter.
PlacedFilter place_filter(const Sample& sample, const Filter& filter);

}  // namespace aivf::detail
