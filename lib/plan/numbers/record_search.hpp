// Finds the fields of records whose size is known.
#pragma once

#include <optional>
#include <vector>

#include "plan/estimate/budget.hpp"
#include "plan/estimate/sample.hpp"

namespace aivf::detail {

/// The columns of fewer records repay neither their codes nor a search each.
constexpr std::size_t least_records = 512;

struct RecordPlan {
  std::vector<ElementFormat> fields;
  unsigned phase = 0;  ///< The first field begins at the positions that leave this remainder.

  std::size_t size = 0;
};

/// Nothing if the block has too few records from the sample on, or they have only one field.
std::optional<RecordPlan> find_fields(const Sample& sample, unsigned record_size, Budget& budget);

/// Bits per byte in the sample's stretch, with each column plain or as differences.
float cost_of_records(const Sample& sample, const RecordPlan& plan);

}  // namespace aivf::detail
