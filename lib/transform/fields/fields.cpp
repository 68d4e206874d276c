// The syntax of a table, written and read.
#include "transform/fields/fields.hpp"

#include <algorithm>

namespace aivf::detail {
namespace {

void write_integers(PartWriter& writer, const Integers<Bytes>& integers,
                    StreamHint::Kind kind = StreamHint::ranks) {
  if (integers.count == 0) return;
  writer.fields().push_back(static_cast<std::uint8_t>(integers.width));
  if (integers.width > 0) writer.hinted_stream(integers.bytes, {kind, integers.width});
}

void write_strings(PartWriter& writer, const StringList<Bytes>& strings) {
  if (strings.count == 0) return;
  writer.fields().push_back(static_cast<std::uint8_t>(strings.form));
  if (strings.form == ListForm::sized) write_integers(writer, strings.sizes);
  writer.counted_stream(strings.bytes, {StreamHint::bytes});
}

void write_column(PartWriter& writer, const Column<Bytes>& column) {
  ByteVector& fields = writer.fields();
  fields.push_back(static_cast<std::uint8_t>(column.kind));
  append_varint(fields, column.suffix.size);
  append_bytes(fields, Bytes(column.suffix.bytes).first(column.suffix.size));
  if (column.kind == ColumnKind::text) return write_strings(writer, column.strings);

  append_varint(fields, column.literal_count);
  if (column.kind == ColumnKind::copy) append_varint(fields, column.source);
  if (column.kind == ColumnKind::numbers) {
    for (const std::uint32_t count : column.pattern_counts) append_varint(fields, count);
    append_varint(fields, column.source == Column<Bytes>::no_source ? 0 : column.source + 1);
    append_varint(fields, column.origin);
    append_varint(fields, column.numbers.count);
  }
  write_strings(writer, column.strings);
  write_integers(writer, column.indexes);
  write_integers(writer, column.numbers, StreamHint::integers);
}

class TableParser {
 public:
  TableParser(PartReader& reader, std::size_t size)
      : reader_(reader), fields_(reader.fields()), size_(size) {}

  Table<Region> parse() {
    Table<Region> table;
    rows_ = table.rows = fields_.varint_in(1, size_);
    // Empty values would otherwise be work without output.
    column_count_ = fields_.varint_in(1, std::min(max_columns, size_ / rows_));
    table.columns.reserve(column_count_);
    while (table.columns.size() < column_count_)
      table.columns.push_back(read_column(table.columns.size()));
    for (const Column<Region>& column : table.columns) {
      if (column.kind == ColumnKind::numbers && column.source != Column<Region>::no_source &&
          table.columns[column.source].kind != ColumnKind::numbers) {
        throw_corrupt("numbers refer to a column that has none");
      }
    }
    table.gaps = read_strings(fields_.varint_in(0, rows_ + 1));
    table.gap_places = read_integers(table.gaps.count);
    return table;
  }

 private:
  Integers<Region> read_integers(std::size_t count) {
    if (count == 0) return {0, 0, reader_.stream(0)};
    const unsigned width = fields_.byte();
    if (width > sizeof(std::uint64_t)) throw_unsupported("integer width", width);
    return {count, width, reader_.stream(count * width)};
  }

  StringList<Region> read_strings(std::size_t count) {
    if (count == 0) return {0, ListForm::lines, read_integers(0), reader_.stream(0)};
    const std::uint8_t number = fields_.byte();
    const auto form = static_cast<ListForm>(number);
    if (form > ListForm::sized) throw_unsupported("form of list", number);
    const Integers<Region> sizes = read_integers(form == ListForm::sized ? count : 0);
    return {count, form, sizes, reader_.counted_stream(size_ + count)};
  }

  Column<Region> read_column(std::size_t place) {
    Column<Region> column;
    const std::uint8_t number = fields_.byte();
    column.kind = static_cast<ColumnKind>(number);
    if (column.kind > ColumnKind::numbers) throw_unsupported("kind of column", number);
    column.suffix.size = static_cast<std::uint32_t>(fields_.varint_in(0, max_suffix_size));
    copy_bytes(column.suffix.bytes.data(), fields_.take(column.suffix.size));
    if (column.kind == ColumnKind::text) {
      column.strings = read_strings(rows_);
      column.indexes = column.numbers = read_integers(0);
      return column;
    }

    std::size_t entries = column.literal_count = fields_.varint_in(0, rows_);
    std::size_t number_count = 0;
    if (column.kind == ColumnKind::copy) {
      column.source = fields_.varint_in(0, max_columns);
      if (column.source >= place) throw_corrupt("a column copies one that is not before it");
    }
    if (column.kind == ColumnKind::numbers) {
      for (std::uint32_t& count : column.pattern_counts)
        entries += count = static_cast<std::uint32_t>(fields_.varint_in(0, rows_ - entries));
      if (const std::size_t source = fields_.varint_in(0, column_count_))
        column.source = source - 1;
      column.origin = fields_.varint();
      number_count = fields_.varint_in(0, rows_);
    }
    column.strings = read_strings(entries);
    column.indexes = read_integers(rows_);
    column.numbers = read_integers(number_count);
    return column;
  }

  PartReader& reader_;
  ByteReader& fields_;
  std::size_t size_;
  std::size_t rows_ = 0;
  std::size_t column_count_ = 0;
};

class FieldsStep final : public Step {
 public:
  FieldsStep(PartReader& reader, const Region& output)
      : output_(output), table_(TableParser(reader, output.size).parse()) {}

  void undo(Isa isa, const Memories& memories) const override {
    join_fields(isa, table_, memories, memories.output(output_));
  }

  [[nodiscard]] std::string name() const override {
    const std::size_t count = table_.columns.size();
    return "fields in " + std::to_string(count) + (count == 1 ? " column" : " columns");
  }

  [[nodiscard]] std::size_t memory() const override {
    return sizeof *this + table_.columns.size() * sizeof(Column<Region>);
  }

  [[nodiscard]] std::size_t working_memory() const override { return join_memory(table_); }

 private:
  Region output_;
  Table<Region> table_;
};

}  // namespace

void write_fields(PartWriter& writer, std::size_t size, const Table<Bytes>& table) {
  writer.begin_part(PartModel::fields, size);
  append_varint(writer.fields(), table.rows);
  append_varint(writer.fields(), table.columns.size());
  for (const Column<Bytes>& column : table.columns) write_column(writer, column);
  append_varint(writer.fields(), table.gaps.count);
  write_strings(writer, table.gaps);
  write_integers(writer, table.gap_places);
}

std::unique_ptr<Step> read_fields(PartReader& reader, const PartPlace& place) {
  return std::make_unique<FieldsStep>(reader, place.output);
}

}  // namespace aivf::detail
