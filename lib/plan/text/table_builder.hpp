// Cuts a table's rows into the columns of a plan.
#pragma once

#include <span>

#include "base/buffer.hpp"
#include "plan/text/columns/column_builder.hpp"
#include "plan/text/table_plan.hpp"

namespace aivf::detail {

/// Keeps its memory from one table to the next.
class TableBuilder {
 public:
  /// The streams lie in the memory of `writer`, to which nothing is written. A long suffix becomes
  /// a column of its own.
  Table<Bytes> build(Isa isa, const TableText& text, std::span<const ColumnPlan> plans,
                     PartWriter& writer);

 private:
  BufferOf<std::uint32_t> edge_memory_;
  ColumnBuilder columns_;
};

}  // namespace aivf::detail
