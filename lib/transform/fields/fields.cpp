#include "transform/fields/fields.hpp"

#include <algorithm>

#include "transform/fields/table_reader.hpp"
#include "transform/fields/table_syntax.hpp"

namespace aivf::detail {
namespace {

class FieldsStep final : public Step {
 public:
  FieldsStep(PartReader& reader, const Region& output) : output_(output) {
    TableParser parser(reader, PartModel::fields, output.size);
    fields_.table = parser.read_table();
    fields_.gaps = parser.read_strings(reader.fields().varint_in(0, fields_.table.rows + 1));
    fields_.gap_places = parser.read_integers(fields_.gaps.count);
  }

  void undo(Isa isa, const Memories& memories) const override {
    TableReader table(isa, fields_.table, values(), memories);
    run_with(std::min(isa, Isa::avx2), [&] { join(table, memories); });
  }

  [[nodiscard]] std::string name() const override {
    return "fields in " + std::to_string(columns()) + (columns() == 1 ? " column" : " columns");
  }

  [[nodiscard]] std::size_t memory() const override {
    return sizeof *this + columns() * sizeof(Column<Region>);
  }

  [[nodiscard]] std::size_t working_memory() const override {
    return TableReader::memory(fields_.table, values());
  }

  [[nodiscard]] std::string stream_name(std::size_t index) const override {
    return name_of_stream(index, columns(), {"gap sizes", "gaps", "gap places"});
  }

 private:
  [[nodiscard]] std::size_t columns() const { return fields_.table.columns.size(); }
  [[nodiscard]] std::size_t values() const { return fields_.table.rows * columns(); }

  [[gnu::always_inline]] void join(TableReader& table, const Memories& memories) const {
    TextOutput output(memories.output(output_));
    StringCursor gaps(fields_.gaps, memories);
    IntegerCursor gap_places(fields_.gap_places, memories);
    std::span<const Cell> cells;
    std::size_t rows_left = fields_.table.rows;
    for (std::size_t gap = 0; gap <= fields_.gaps.count; ++gap) {
      const std::uint64_t rows = gap < fields_.gaps.count ? gap_places.next() : rows_left;
      if (rows > rows_left) throw_corrupt("a gap lies beyond its table");
      rows_left -= rows;
      for (std::size_t wanted = rows * columns(); wanted > 0;) {
        if (cells.empty()) {
          output.prefetch();
          cells = table.read_batch();
        }
        const std::size_t taken = std::min(wanted, cells.size());
        output.append(cells.first(taken));
        cells = cells.subspan(taken);
        wanted -= taken;
      }
      if (gap < fields_.gaps.count) output.append(gaps.next());
    }
    output.finish();
  }

  Region output_;
  Fields<Region> fields_;
};

}  // namespace

void write_fields(PartWriter& writer, std::size_t size, const Fields<Bytes>& fields) {
  writer.begin_part(PartModel::fields, size);
  TableWriter tables(writer, PartModel::fields);
  tables.write(fields.table);
  append_varint(writer.fields(), fields.gaps.count);
  tables.write(fields.gaps);
  tables.write(fields.gap_places);
}

std::unique_ptr<Step> read_fields(PartReader& reader, const PartPlace& place) {
  return std::make_unique<FieldsStep>(reader, place.output);
}

}  // namespace aivf::detail
