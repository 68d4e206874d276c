// Text as the columns of a table: the structure of docs/format-fields.md. A `Stream` is the
// symbols themselves for the writer, and the region that will hold them for the reader.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "transform/fields/patterns.hpp"

namespace aivf::detail {

constexpr std::size_t max_columns = 1024;  ///< In all the tables of a part.
constexpr std::size_t max_suffix_size = 16;

/// Unsigned and little-endian. They are all 0 if the width is.
template <class Stream>
struct Integers {
  std::size_t count = 0;
  unsigned width = 0;
  Stream bytes;
};

/// The values are those of the format.
enum class ListForm : std::uint8_t { lines = 0, sized = 1 };

/// Strings, each followed by a line feed or with its size given.
template <class Stream>
struct StringList {
  std::size_t count = 0;
  ListForm form = ListForm::lines;
  Integers<Stream> sizes;
  Stream bytes;
  bool has_rows = false;  ///< Tells the writer that the lines are themselves rows of a table.
};

/// Where a column's values come from. The values are those of the format.
enum class ColumnKind : std::uint8_t {
  text = 0,        ///< The strings, one for each row.
  dictionary = 1,  ///< The row's index picks a literal.
  copy = 2,        ///< The same, or the value of an earlier column.
  numbers = 3,     ///< The same, or a pattern that is filled with the digits of a number.
};

struct Suffix {
  std::array<std::uint8_t, max_suffix_size> bytes{};
  std::uint32_t size = 0;
};

template <class Stream>
struct Column {
  ColumnKind kind = ColumnKind::text;
  Suffix suffix;               ///< Follows every value.
  StringList<Stream> strings;  ///< The text, or the literals and then the patterns.
  std::size_t literal_count = 0;
  Integers<Stream> indexes;

  /// The column that is copied, or whose latest number the stored ones are differences from.
  std::size_t source = no_source;
  static constexpr std::size_t no_source = max_columns;

  Digits digits = Digits::decimal;
  /// How many patterns there are for the numbers of 1 digit, of 2, and so on.
  std::array<std::uint32_t, max_digits> pattern_counts{};
  std::uint64_t origin = 0;  ///< Stands in for a source, and for the number before the first.
  Integers<Stream> numbers;
};

template <class Stream>
struct Table {
  std::size_t rows = 0;
  std::vector<Column<Stream>> columns;
};

}  // namespace aivf::detail
