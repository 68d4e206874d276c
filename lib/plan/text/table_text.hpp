// The rows of a table as places in a text, and how to cut them into columns.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/cpu.hpp"

namespace aivf::detail {

/// A column ends where value `next` of its row begins. With a delimiter it ends after the first of
/// those, or at the latest `suffix_size` bytes before that value.
struct Cut {
  std::uint32_t next = 0;
  std::uint32_t suffix_size = 0;
  std::uint8_t delimiter = 0;
};

struct TableText {
  struct Row {
    std::uint32_t first;  ///< Which of `begins` is that of its first value.
    std::uint32_t end;
  };

  const std::uint8_t* text = nullptr;
  const std::uint32_t* begins = nullptr;
  std::vector<std::uint32_t> suffix_sizes;  ///< Of the text that follows each value in every row.
  std::span<Row> rows;

  /// For `some` of its rows, gives the ends of the columns that begin at `from`. That is not needed
  /// without a delimiter.
  void cut(Isa isa, Cut cut, std::span<const Row> some, const std::uint32_t* from,
           std::uint32_t* to) const;

  /// Whether a value is the same in all of `some` rows.
  [[nodiscard]] bool is_constant(std::uint32_t value, std::span<const Row> some) const;

  /// Whether a good share of the rows are there twice, however far apart.
  [[nodiscard]] bool has_recurring_rows() const;

 private:
  [[nodiscard]] std::uint32_t begin_of(std::uint32_t value, Row row) const {
    return value == suffix_sizes.size() ? row.end : begins[row.first + value];
  }
};

}  // namespace aivf::detail
