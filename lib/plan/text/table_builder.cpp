#include "plan/text/table_builder.hpp"

#include <algorithm>
#include <utility>

#include "plan/text/columns/lists.hpp"

namespace aivf::detail {

Table<Bytes> TableBuilder::build(Isa isa, const TableText& text, std::span<const ColumnPlan> plans,
                                 PartWriter& writer) {
  // So many rows are cut at a time, while they are in the cache.
  constexpr std::size_t batch_size = 128;
  const std::size_t rows = text.rows.size();
  std::uint32_t* const edges = edge_memory_.reserve((plans.size() + 1) * rows);
  for (std::size_t first = 0; first < rows; first += batch_size) {
    const auto batch = std::span(text.rows).subspan(first, std::min(batch_size, rows - first));
    std::uint32_t* to = edges + first;
    text.cut(isa, {}, batch, nullptr, to);
    for (const ColumnPlan& plan : plans) {
      const std::uint32_t* from = std::exchange(to, to + rows);
      for (const Cut cut : plan.cuts) text.cut(isa, cut, batch, std::exchange(from, to), to);
    }
  }
  std::vector<Values> values;
  std::vector<ColumnChoice> choices;
  for (const ColumnPlan& plan : plans) {
    const std::uint32_t* const begins = edges + values.size() * rows;
    values.push_back({text.text, begins, begins + rows, rows, plan.suffix_size()});
    choices.push_back(plan.choice);
  }

  Table<Bytes> table{rows, {}};
  std::vector<std::size_t> new_places;
  for (Column<Bytes>& column : columns_.build(isa, choices, values, writer)) {
    const Values own = values[new_places.size()];
    const Bytes suffix(own[0].data() + own[0].size(), own.suffix_size);
    new_places.push_back(table.columns.size());
    if (suffix.size() <= max_suffix_size) {
      copy_bytes(column.suffix.bytes.data(), suffix);
      column.suffix.size = own.suffix_size;
    }
    table.columns.push_back(column);
    if (suffix.size() > max_suffix_size) {
      Column<Bytes>& constant = table.columns.emplace_back();
      constant.kind = ColumnKind::dictionary;
      constant.strings = make_list(writer, std::span(&suffix, 1));
      constant.literal_count = 1;
      constant.indexes.count = rows;
    }
  }
  for (Column<Bytes>& column : table.columns) {
    if (column.source != Column<Bytes>::no_source) column.source = new_places[column.source];
  }
  return table;
}

}  // namespace aivf::detail
