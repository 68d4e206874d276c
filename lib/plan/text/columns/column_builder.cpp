#include "plan/text/columns/column_builder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/zigzag.hpp"
#include "plan/text/columns/lists.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t no_source = Column<Bytes>::no_source;

/// With more distinct values, indexes cost more than matches in the text do, and the set leaves the
/// cache.
constexpr std::size_t most_entries_for(std::size_t rows) {
  return std::min<std::size_t>(rows / 2, 0xffff);
}

std::vector<Bytes> entries_of(const ValueSet& set) {
  std::vector<Bytes> entries(set.size());
  for (std::size_t id = 0; id < entries.size(); ++id) entries[id] = set[id];
  return entries;
}

}  // namespace

bool ColumnBuilder::as_dictionary(Values values, EntryOrder order, Column<Bytes>& column) {
  constexpr std::size_t rows_between_checks = 1024;
  std::uint32_t* const ids = ids_.data();
  set_.clear();
  for (std::size_t first = 0; first < rows_; first += rows_between_checks) {
    set_.insert_all(isa_, values.slice(first, rows_between_checks), ids + first);
    if (set_.size() > most_entries_for(rows_) && order != EntryOrder::rows) return false;
  }
  std::vector<Bytes> entries = entries_of(set_);
  std::vector<std::uint32_t> sorted(entries.size());
  if (order == EntryOrder::numeric) {
    sorted = sorted_ids(entries.size(), [&](std::size_t id) { return numeric_order(set_[id]); });
  } else if (order == EntryOrder::frequency && entries.size() > 256) {
    std::vector<std::uint32_t> counts(entries.size());
    for (std::size_t row = 0; row < rows_; ++row) ++counts[ids[row]];
    sorted = sorted_ids(entries.size(), [&](std::size_t id) { return -1.0 * counts[id]; });
  } else {
    std::iota(sorted.begin(), sorted.end(), 0);
  }
  std::vector<std::uint32_t> ranks(entries.size());
  for (std::uint32_t rank = 0; rank < ranks.size(); ++rank) {
    ranks[sorted[rank]] = rank;
    entries[rank] = set_[sorted[rank]];
  }
  column.kind = ColumnKind::dictionary;
  column.literal_count = entries.size();
  column.strings = make_list(*writer_, entries, order == EntryOrder::rows);
  column.indexes =
      make_integers(*writer_, rows_, entries.size() - 1,
                    [ids, ranks = ranks.data()](std::size_t row) { return ranks[ids[row]]; });
  return true;
}

bool ColumnBuilder::as_copy(Values values, Values source, Column<Bytes>& column) {
  constexpr std::uint32_t copied = ~0U;
  std::uint32_t* const ids = ids_.data();
  set_.clear();
  for (std::size_t row = 0; row < rows_; ++row) {
    ids[row] = std::ranges::equal(values[row], source[row]) ? copied : set_.insert(values[row]);
    if (set_.size() > most_entries_for(rows_)) return false;
  }
  const auto count = static_cast<std::uint32_t>(set_.size());
  column.kind = ColumnKind::copy;
  column.literal_count = count;
  column.strings = make_list(*writer_, entries_of(set_));
  column.indexes = make_integers(*writer_, rows_, count,
                                 [=](std::size_t row) { return std::min(ids[row], count); });
  return true;
}

bool ColumnBuilder::as_numbers(Values values, Notation notation, Numbers& numbers,
                               Column<Bytes>& column) {
  std::uint32_t* const spellings = ids_.data();
  if (!numerals_.read(isa_, values, notation, most_entries_for(rows_ / 2), spellings, numbers.rows))
    return false;
  const ValueSet& patterns = numerals_.patterns();
  std::vector<std::uint32_t> counts(max_digits * patterns.size());
  for (std::uint32_t row = 0; row < rows_; ++row) {
    if (spellings[row] < literal_spelling) {
      ++counts[spellings[row]];
    } else {
      numbers.literal_rows.push_back(row);
    }
  }
  if (numbers.literal_rows.size() == rows_) return false;

  // Among the numbers of each length, the most frequent pattern gets the first index.
  std::vector<Bytes> entries = entries_of(numerals_.literals());
  const auto literal_count = static_cast<std::uint32_t>(entries.size());
  std::vector<std::uint32_t> indexes(counts.size());
  std::uint32_t largest = 0;
  for (unsigned place = 0; place < max_digits; ++place) {
    std::vector<std::uint32_t> used;
    for (std::uint32_t spelling = place; spelling < counts.size(); spelling += max_digits) {
      if (counts[spelling] > 0) used.push_back(spelling);
    }
    for (const std::uint32_t i :
         sorted_ids(used.size(), [&](std::size_t id) { return -1.0 * counts[used[id]]; })) {
      entries.push_back(patterns[used[i] / max_digits]);
      indexes[used[i]] = literal_count + column.pattern_counts[place]++;
      largest = std::max(largest, indexes[used[i]]);
    }
  }
  column.kind = ColumnKind::numbers;
  column.digits = notation.digits;
  column.literal_count = literal_count;
  column.strings = make_list(*writer_, entries);
  column.indexes =
      make_integers(*writer_, rows_, largest, [=, indexes = indexes.data()](std::size_t row) {
        return spellings[row] < literal_spelling ? indexes[spellings[row]]
                                                 : spellings[row] - literal_spelling;
      });
  return true;
}

void ColumnBuilder::store_numbers(std::span<Numbers> numbers, std::span<Column<Bytes>> columns) {
  std::vector<const std::uint64_t*> sources(columns.size());
  std::vector<std::pair<std::uint32_t, std::size_t>> literal_cells;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    Column<Bytes>& column = columns[place];
    if (column.kind != ColumnKind::numbers) continue;
    std::uint64_t* const rows = numbers[place].rows;
    if (column.source == no_source) {
      column.origin = *std::min_element(rows, rows + rows_);
    } else {
      if (columns[column.source].kind != ColumnKind::numbers) column.source = place;
      column.origin = *std::find_if(rows, rows + rows_, [](auto one) { return one != no_number; });
      sources[place] = numbers[column.source].rows - (column.source < place ? 0 : 1);
    }
    rows[-1] = column.origin;
    const auto merged = static_cast<std::ptrdiff_t>(literal_cells.size());
    for (const std::uint32_t row : numbers[place].literal_rows)
      literal_cells.emplace_back(row, place);
    std::inplace_merge(literal_cells.begin(), literal_cells.begin() + merged, literal_cells.end());
  }
  // A row with a literal takes its source's number, in the order in which the decoder does.
  for (const auto& [row, place] : literal_cells)
    numbers[place].rows[row] = sources[place] ? sources[place][row] : columns[place].origin;

  for (std::size_t place = 0; place < columns.size(); ++place) {
    if (columns[place].kind != ColumnKind::numbers) continue;
    const std::uint64_t* const rows = numbers[place].rows;
    const std::uint64_t* const source = sources[place];
    const std::uint64_t origin = columns[place].origin;
    const auto stored_at = [=](std::size_t row) {
      return source ? zigzag(rows[row] - source[row]) : rows[row] - origin;
    };
    Integers<Bytes>& stored = columns[place].numbers = make_integers(*writer_, rows_, stored_at);
    // The rows with literals, which store nothing, are taken out again.
    std::vector<std::uint32_t>& skipped = numbers[place].literal_rows;
    stored.count -= skipped.size();
    if (skipped.empty() || stored.width == 0) continue;
    auto* const bytes = const_cast<std::uint8_t*>(stored.bytes.data());
    skipped.push_back(static_cast<std::uint32_t>(rows_));
    for (std::size_t i = 0; i + 1 < skipped.size(); ++i) {
      std::copy(bytes + (skipped[i] + 1) * stored.width, bytes + skipped[i + 1] * stored.width,
                bytes + (skipped[i] - i) * stored.width);
    }
    stored.bytes = stored.bytes.first(stored.count * stored.width);
  }
}

std::vector<Column<Bytes>> ColumnBuilder::build(Isa isa, std::span<const ColumnChoice> plans,
                                                std::span<const Values> values,
                                                PartWriter& writer) {
  isa_ = isa;
  writer_ = &writer;
  rows_ = values[0].count;
  ids_.reserve(rows_);
  const auto has_numbers = [](const ColumnChoice& plan) {
    return plan.kind == ColumnKind::numbers;
  };
  std::uint64_t* free_numbers =
      number_memory_.reserve(std::ranges::count_if(plans, has_numbers) * (rows_ + 1) + 1);
  std::vector<Numbers> numbers(plans.size());
  std::vector<Column<Bytes>> columns(plans.size());
  for (std::size_t place = 0; place < plans.size(); ++place) {
    const ColumnChoice& plan = plans[place];
    Column<Bytes>& column = columns[place];
    bool is_built = false;
    if (has_numbers(plan)) {
      numbers[place].rows = std::exchange(free_numbers, free_numbers + rows_ + 1) + 1;
      is_built = as_numbers(values[place], plan.notation, numbers[place], column);
    } else if (plan.kind == ColumnKind::dictionary) {
      is_built = as_dictionary(values[place], plan.order, column);
    } else if (plan.kind == ColumnKind::copy) {
      is_built = as_copy(values[place], values[plan.source], column);
    }
    if (is_built) {
      column.source = plan.differences && plan.source == no_source ? place : plan.source;
    } else {
      column.strings = make_list(writer, values[place]);
    }
  }
  store_numbers(numbers, columns);
  return columns;
}

}  // namespace aivf::detail
