// Chooses a table's columns and their kinds, from a sample of its rows.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "plan/fields/rows/rows.hpp"
#include "plan/fields/values/column_cost.hpp"

namespace aivf::detail {

struct ColumnPlan {
  /// The last one ends the column. The last column has none, since it takes the rest of the row.
  std::vector<Cut> cuts;
  ColumnChoice choice;
  std::size_t source = Column<Bytes>::no_source;
  std::uint32_t delimiter_size = 1;  ///< 0 if it varies, and so belongs to the value.
};

struct TablePlan {
  ShapedText where;
  std::vector<ColumnPlan> columns;
  float bits_per_byte = 0;
  float plain_bits_per_byte = 0;  ///< For the same rows as they are, judged like a column of text.
};

/// Nothing if the sample has too few rows of the shape.
std::optional<TablePlan> plan_table(Isa isa, int level, Bytes text, const ShapedText& where,
                                    ColumnCost& cost);

}  // namespace aivf::detail
