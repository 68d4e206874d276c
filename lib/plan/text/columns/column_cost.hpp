// What a column would cost in each of its kinds, from a sample of its values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "plan/text/columns/numerals.hpp"
#include "transform/fields/table.hpp"

namespace aivf::detail {

/// How a dictionary is numbered, which suits runs, independent values and smooth ones in turn. The
/// last is in order of arrival too, for whole rows that make a table again.
enum class EntryOrder : std::uint8_t { arrival, frequency, numeric, rows };

constexpr float no_choice = std::numeric_limits<float>::infinity();

struct ColumnChoice {
  ColumnKind kind = ColumnKind::text;
  float bits = no_choice;  ///< For each row.
  EntryOrder order = EntryOrder::arrival;
  float distinct_share = 0;  ///< Of the sample's values, for a dictionary.
  Notation notation;
  std::size_t source = Column<Bytes>::no_source;
  bool differences = false;            ///< Whether its numbers are best stored as such.
  float number_bits = 0;               ///< The share of `bits` that those take.
  std::vector<std::uint64_t> numbers;  ///< The sample's, or no_number.
};

/// A sample is so many runs of rows, of about equal length.
constexpr std::size_t sample_runs = 8;

class ColumnCost {
 public:
  void begin_part(Isa isa, bool has_hexadecimal) {
    isa_ = isa;
    has_hexadecimal_ = has_hexadecimal;
  }

  /// The samples to come stand for `table_rows`. Text is slow to judge, so only `text_rows` of a
  /// sample are used for that.
  void begin_table(std::size_t table_rows, std::size_t sample_rows, std::size_t text_rows);

  ColumnChoice best(Values values);
  ColumnChoice as_text(Values values);
  ColumnChoice as_dictionary(Values values);
  ColumnChoice as_numbers(Values values);

 private:
  ColumnChoice as_numbers(Values values, Notation notation);
  float bits_in_numeric_order(std::span<const std::uint32_t> ids, float unseen);

  [[nodiscard]] std::size_t run_of(std::size_t row) const { return row * runs_per_row_ >> 16; }

  Isa isa_ = Isa::portable;
  bool has_hexadecimal_ = false;
  float scale_ = 1;
  std::size_t runs_per_row_ = 0;  ///< With 16 bits after the point.
  std::size_t table_rows_ = 0;
  std::size_t text_rows_ = 0;
  ValueSet set_;
  NumeralReader numerals_;
  std::vector<std::uint32_t> ids_;
  ByteVector text_;
};

/// The bits for each row that the differences of `numbers` from `sources` take.
float difference_bits(std::span<const std::uint64_t> numbers,
                      std::span<const std::uint64_t> sources);

/// The bits that a sample of text takes, with matches or without.
float text_bits(Isa isa, Bytes text);

/// The entropy of a choice that is made in `chosen` of `all` cases, for each case.
float choice_bits(std::size_t chosen, std::size_t all);

}  // namespace aivf::detail
