#include "transform/fields/table_reader.hpp"

#include <algorithm>

namespace aivf::detail {
namespace {

/// Few enough cells to stay near the first-level cache, and enough rows to repay each column's
/// loops.
std::size_t batch_rows_for(const Table<Region>& table, std::size_t values) {
  constexpr std::uint64_t usual_cells = 2048;
  constexpr std::size_t least_rows = 16;
  const auto share = static_cast<std::size_t>(usual_cells * table.rows / values);
  return std::min(std::clamp(share, least_rows, max_batch_rows), table.rows);
}

}  // namespace

TableReader::TableReader(Isa isa, const Table<Region>& table, std::size_t values,
                         const Memories& memories)
    : isa_(isa),
      table_(&table),
      rows_left_(table.rows),
      batch_rows_(batch_rows_for(table, values)),
      cells_(batch_rows_ * table.columns.size()) {
  readers_.reserve(table.columns.size());
  for (const Column<Region>& column : table.columns)
    readers_.emplace_back(column, memories, batch_rows_);
  for (std::size_t place = 0; place < readers_.size(); ++place) {
    const Column<Region>& column = table.columns[place];
    for (std::size_t i = place; i < cells_.size(); i += readers_.size())
      cells_[i].suffix = column.suffix;
    if (column.kind != ColumnKind::numbers || column.source == Column<Region>::no_source) continue;
    has_later_source_ |= column.source > place;
    links_.push_back({readers_[place].numbers() + 1,
                      readers_[column.source].numbers() + (column.source < place ? 1 : 0)});
  }
}

std::size_t TableReader::memory(const Table<Region>& table, std::size_t values) {
  const std::size_t batch_rows = batch_rows_for(table, values);
  std::size_t total = sizeof(TableReader);
  for (const Column<Region>& column : table.columns)
    total += batch_rows * sizeof(Cell) + ColumnReader::memory(column, batch_rows);
  return total;
}

/// Goes column by column, which is faster, unless a source comes after its column.
[[gnu::noinline]] void TableReader::add_sources(std::size_t rows) {
  const std::span<const Link> links = links_;
  if (has_later_source_) {
    for (std::size_t row = 0; row < rows; ++row) {
      for (const Link& link : links) link.numbers[row] += link.source[row];
    }
    return;
  }
  for (const auto [numbers, source] : links) {
    if (source + 1 == numbers) {
      std::uint64_t sum = source[0];
      for (std::size_t row = 0; row < rows; ++row) numbers[row] = sum += numbers[row];
    } else {
      for (std::size_t row = 0; row < rows; ++row) numbers[row] += source[row];
    }
  }
}

std::span<const Cell> TableReader::read_batch() {
  const std::size_t rows = std::min(batch_rows_, rows_left_);
  if (rows == 0) return {};
  rows_left_ -= rows;
  for (std::size_t place = 0; place < readers_.size(); ++place) {
    if (table_->columns[place].kind == ColumnKind::numbers)
      readers_[place].read_numbers(isa_, rows);
  }
  add_sources(rows);
  for (std::size_t place = 0; place < readers_.size(); ++place)
    readers_[place].read_cells(isa_, place, {&cells_[place], readers_.size(), rows});
  return std::span(cells_).first(rows * readers_.size());
}

std::uint8_t* TextOutput::append_exactly(Bytes text, std::uint8_t* next, const std::uint8_t* end) {
  if (text.size() > static_cast<std::size_t>(end - next))
    throw_corrupt("a table is longer than its part");
  copy_bytes(next, text);
  return next + text.size();
}

}  // namespace aivf::detail
