// Turns the values of each column into the streams of its kind.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "plan/text/columns/column_cost.hpp"
#include "transform/part_writer.hpp"

namespace aivf::detail {

/// Keeps its memory from one table to the next.
class ColumnBuilder {
 public:
  /// A column whose values belie the plan's sample gets another kind. Suffixes are left empty.
  std::vector<Column<Bytes>> build(Isa isa, std::span<const ColumnChoice> plans,
                                   std::span<const Values> values, PartWriter& writer);

 private:
  /// A column's numbers, with its origin before them.
  struct Numbers {
    std::uint64_t* rows = nullptr;
    std::vector<std::uint32_t> literal_rows;
  };

  bool as_dictionary(Values values, EntryOrder order, Column<Bytes>& column);
  bool as_copy(Values values, Values source, Column<Bytes>& column);
  bool as_numbers(Values values, Notation notation, Numbers& numbers, Column<Bytes>& column);
  void store_numbers(std::span<Numbers> numbers, std::span<Column<Bytes>> columns);

  Isa isa_ = Isa::portable;
  PartWriter* writer_ = nullptr;
  std::size_t rows_ = 0;
  ValueSet set_;
  NumeralReader numerals_;
  BufferOf<std::uint32_t> ids_;
  BufferOf<std::uint64_t> number_memory_;
};

}  // namespace aivf::detail
