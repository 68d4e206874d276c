#include "transform/fields/table_syntax.hpp"

#include <algorithm>
#include <array>

namespace aivf::detail {
namespace {

/// Added to the form of a list whose bytes lie in the pool.
constexpr std::uint8_t pooled_form = 2;

/// A longer list repays the codes and the time of a stream of its own.
constexpr std::size_t longest_pooled_list = std::size_t{512} << 10;

constexpr unsigned all_lengths = (1U << max_digits) - 1;

}  // namespace

bool TableWriter::is_pooled(const StringList<Bytes>& strings) const {
  return model_ == PartModel::leads && !strings.has_rows &&
         strings.bytes.size() <= longest_pooled_list;
}

void TableWriter::write_pool(std::span<const StringList<Bytes>* const> lists) {
  std::size_t size = 0;
  for (const StringList<Bytes>* list : lists) size += is_pooled(*list) ? list->bytes.size() : 0;
  std::uint8_t* const pool = writer_.memory(size);
  std::uint8_t* end = pool;
  for (const StringList<Bytes>* list : lists) {
    if (is_pooled(*list)) end = std::copy(list->bytes.begin(), list->bytes.end(), end);
  }
  writer_.counted_stream({pool, size}, {StreamHint::bytes});
}

void TableWriter::write(const Integers<Bytes>& integers, StreamHint::Kind kind) {
  if (integers.count == 0) return;
  writer_.fields().push_back(static_cast<std::uint8_t>(integers.width));
  if (integers.width > 0) writer_.hinted_stream(integers.bytes, {kind, integers.width});
}

void TableWriter::write(const StringList<Bytes>& strings) {
  if (strings.count == 0) return;
  writer_.fields().push_back(static_cast<std::uint8_t>(strings.form) |
                             (is_pooled(strings) ? pooled_form : 0));
  if (strings.form == ListForm::sized) write(strings.sizes);
  append_varint(writer_.fields(), strings.bytes.size());
  if (!is_pooled(strings))
    writer_.hinted_stream(strings.bytes, {strings.has_rows ? StreamHint::text : StreamHint::bytes});
}

void TableWriter::write(const Column<Bytes>& column) {
  ByteVector& fields = writer_.fields();
  fields.push_back(static_cast<std::uint8_t>(column.kind) +
                   static_cast<std::uint8_t>(column.digits));
  append_varint(fields, column.suffix.size);
  append_bytes(fields, Bytes(column.suffix.bytes).first(column.suffix.size));
  if (column.kind == ColumnKind::text) return write(column.strings);

  append_varint(fields, column.literal_count);
  if (column.kind == ColumnKind::copy) append_varint(fields, column.source);
  if (column.kind == ColumnKind::numbers) {
    unsigned lengths = model_ == PartModel::leads ? 0 : all_lengths;
    for (unsigned i = 0; i < max_digits; ++i) lengths |= column.pattern_counts[i] > 0 ? 1U << i : 0;
    if (model_ == PartModel::leads) append_varint(fields, lengths);
    for (unsigned i = 0; i < max_digits; ++i) {
      if ((lengths >> i & 1) != 0) append_varint(fields, column.pattern_counts[i]);
    }
    append_varint(fields, column.source == Column<Bytes>::no_source ? 0 : column.source + 1);
    append_varint(fields, column.origin);
    append_varint(fields, column.numbers.count);
  }
  write(column.strings);
  write(column.indexes);
  write(column.numbers, StreamHint::integers);
}

void TableWriter::write(const Table<Bytes>& table) {
  append_varint(writer_.fields(), table.rows);
  append_varint(writer_.fields(), table.columns.size());
  for (const Column<Bytes>& column : table.columns) write(column);
}

TableParser::TableParser(PartReader& reader, PartModel model, std::size_t size)
    : reader_(reader),
      fields_(reader.fields()),
      model_(model),
      size_(size),
      pool_(model == PartModel::leads ? reader.counted_stream(most_symbols_per_byte * size)
                                      : Region{}),
      values_left_(size) {}

Integers<Region> TableParser::read_integers(std::size_t count) {
  if (count == 0) return {0, 0, reader_.stream(0)};
  const unsigned width = fields_.byte();
  if (width > sizeof(std::uint64_t)) throw_unsupported("integer width", width);
  return {count, width, reader_.stream(count * width)};
}

StringList<Region> TableParser::read_strings(std::size_t count) {
  if (count == 0) return {0, ListForm::lines, read_integers(0), reader_.stream(0)};
  const std::uint8_t number = fields_.byte();
  const bool is_pooled = model_ == PartModel::leads && (number & pooled_form) != 0;
  const auto form = static_cast<ListForm>(is_pooled ? number - pooled_form : number);
  if (form > ListForm::sized) throw_unsupported("form of list", number);
  const Integers<Region> sizes = read_integers(form == ListForm::sized ? count : 0);
  if (!is_pooled) return {count, form, sizes, reader_.counted_stream(size_ + count)};
  reader_.stream(0);  // Every list counts as two streams, for name_of_stream().
  const Region bytes{pool_.memory, pool_.offset, fields_.varint_in(0, pool_.size)};
  pool_ = {pool_.memory, pool_.offset + bytes.size, pool_.size - bytes.size};
  return {count, form, sizes, bytes};
}

Column<Region> TableParser::read_column(std::size_t place, std::size_t count, std::size_t rows) {
  Column<Region> column;
  const std::uint8_t number = fields_.byte();
  column.kind = std::min(static_cast<ColumnKind>(number), ColumnKind::numbers);
  column.digits = static_cast<Digits>(number - static_cast<std::uint8_t>(column.kind));
  if (column.digits > (model_ == PartModel::leads ? Digits::upper_hexadecimal : Digits::decimal))
    throw_unsupported("kind of column", number);
  column.suffix.size = static_cast<std::uint32_t>(fields_.varint_in(0, max_suffix_size));
  copy_bytes(column.suffix.bytes.data(), fields_.take(column.suffix.size));
  if (column.kind == ColumnKind::text) {
    column.strings = read_strings(rows);
    column.indexes = read_integers(0);
    column.numbers = read_integers(0);
    return column;
  }

  std::size_t entries = column.literal_count = fields_.varint_in(0, rows);
  std::size_t number_count = 0;
  if (column.kind == ColumnKind::copy) {
    column.source = fields_.varint_in(0, max_columns);
    if (column.source >= place) throw_corrupt("a column copies one that is not before it");
  }
  if (column.kind == ColumnKind::numbers) {
    const std::size_t lengths =
        model_ == PartModel::leads ? fields_.varint_in(0, all_lengths) : all_lengths;
    for (unsigned i = 0; i < max_digits; ++i) {
      if ((lengths >> i & 1) == 0) continue;
      column.pattern_counts[i] = static_cast<std::uint32_t>(fields_.varint_in(0, rows - entries));
      entries += column.pattern_counts[i];
    }
    if (const std::size_t source = fields_.varint_in(0, count)) column.source = source - 1;
    column.origin = fields_.varint();
    number_count = fields_.varint_in(0, rows);
  }
  column.strings = read_strings(entries);
  column.indexes = read_integers(rows);
  column.numbers = read_integers(number_count);
  return column;
}

Table<Region> TableParser::read_table() {
  Table<Region> table;
  table.rows = fields_.varint_in(1, size_);
  // Empty values would otherwise be work without output.
  const std::size_t count =
      fields_.varint_in(1, std::min(columns_left_, values_left_ / table.rows));
  columns_left_ -= count;
  values_left_ -= count * table.rows;
  table.columns.reserve(count);
  while (table.columns.size() < count)
    table.columns.push_back(read_column(table.columns.size(), count, table.rows));
  for (const Column<Region>& column : table.columns) {
    if (column.kind == ColumnKind::numbers && column.source != Column<Region>::no_source &&
        table.columns[column.source].kind != ColumnKind::numbers) {
      throw_corrupt("numbers refer to a column that has none");
    }
  }
  return table;
}

std::string name_of_stream(std::size_t index, std::size_t columns,
                           std::initializer_list<const char*> others) {
  constexpr std::array names{" sizes", " strings", " indexes", " numbers"};
  if (index >= names.size() * columns) return others.begin()[index - names.size() * columns];
  return "column " + std::to_string(index / names.size()) + names[index % names.size()];
}

}  // namespace aivf::detail
