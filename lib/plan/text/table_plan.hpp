// Chooses a table's columns and their kinds, from a sample of its rows. They are the same at every
// level, since a larger sample now and then misleads, and a higher level would lose.
#pragma once

#include <cstddef>
#include <vector>

#include "plan/text/columns/column_cost.hpp"
#include "plan/text/table_text.hpp"

namespace aivf::detail {

struct ColumnPlan {
  std::vector<Cut> cuts;  ///< The last one ends the column.
  ColumnChoice choice;

  [[nodiscard]] std::uint32_t suffix_size() const {
    return cuts.back().delimiter == 0 ? cuts.back().suffix_size : 0;
  }
};

/// There are no more columns than the rows have values, and than it takes from `spare_columns`.
std::vector<ColumnPlan> plan_table(Isa isa, const TableText& table, ColumnCost& cost,
                                   std::size_t& spare_columns);

}  // namespace aivf::detail
