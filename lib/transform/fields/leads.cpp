#include "transform/fields/leads.hpp"

#include <algorithm>

#include "transform/fields/table_reader.hpp"
#include "transform/fields/table_syntax.hpp"

namespace aivf::detail {
namespace {

/// The rows of a table that are read and not yet written.
struct Rows {
  TableReader reader;
  std::size_t columns;
  const Cell* next = nullptr;
  const Cell* end = nullptr;
};

struct Lead {
  Bytes text;
  Rows* rows;
};

[[gnu::noinline]] void read_more(Rows& rows) {
  const std::span<const Cell> cells = rows.reader.read_batch();
  if (cells.empty()) throw_corrupt("a table has fewer rows than leads");
  rows.next = cells.data();
  rows.end = cells.data() + cells.size();
}

[[gnu::always_inline]] inline void join(std::span<const Lead> leads, IntegerCursor order,
                                        std::size_t count, TextOutput output) {
  for (; count > 0; --count) {
    const std::uint64_t index = order.next();
    if (index >= leads.size()) throw_corrupt("a row names a lead that does not exist");
    const Lead lead = leads[index];
    Rows& rows = *lead.rows;
    if (rows.next == rows.end) [[unlikely]] {
      output.prefetch();
      read_more(rows);
    }
    const std::span<const Cell> row(rows.next, rows.columns);
    rows.next += row.size();
    output.append(lead.text);
    output.append(row);
  }
  output.finish();
}

class LeadsStep final : public Step {
 public:
  LeadsStep(PartReader& reader, const Region& output) : output_(output) {
    TableParser parser(reader, PartModel::leads, output.size);
    std::size_t rows = 0;
    for (std::size_t left = reader.fields().varint_in(1, max_columns); left > 0; --left) {
      const Table<Region>& table = leads_.tables.emplace_back(parser.read_table());
      rows += table.rows;
      columns_ += table.columns.size();
      values_ += table.rows * table.columns.size();
    }
    leads_.texts = parser.read_strings(reader.fields().varint_in(1, std::min(max_leads, rows)));
    leads_.targets = parser.read_integers(leads_.texts.count);
    leads_.order = parser.read_integers(rows);
  }

  void undo(Isa isa, const Memories& memories) const override {
    std::vector<Rows> tables;
    tables.reserve(leads_.tables.size());
    for (const Table<Region>& table : leads_.tables)
      tables.push_back({{isa, table, values_, memories}, table.columns.size()});
    std::vector<Lead> leads(leads_.texts.count);
    StringCursor texts(leads_.texts, memories);
    IntegerCursor targets(leads_.targets, memories);
    for (Lead& lead : leads) {
      const std::uint64_t target = targets.next();
      if (target >= tables.size()) throw_corrupt("a lead names a table that does not exist");
      lead = {texts.next(), &tables[target]};
    }
    run_with(std::min(isa, Isa::avx2), [&] {
      join(leads, {leads_.order, memories}, leads_.order.count,
           TextOutput(memories.output(output_)));
    });
  }

  [[nodiscard]] std::string name() const override {
    return "fields after leads, in " + std::to_string(columns_) +
           (columns_ == 1 ? " column" : " columns");
  }

  [[nodiscard]] std::size_t memory() const override {
    return sizeof *this + columns_ * (sizeof(Table<Region>) + sizeof(Column<Region>));
  }

  [[nodiscard]] std::string stream_name(std::size_t index) const override {
    if (index == 0) return "pool";
    return name_of_stream(index - 1, columns_, {"lead sizes", "leads", "lead tables", "order"});
  }

  [[nodiscard]] std::size_t working_memory() const override {
    std::size_t total = leads_.texts.count * sizeof(Lead);
    for (const Table<Region>& table : leads_.tables) total += TableReader::memory(table, values_);
    return total;
  }

 private:
  Region output_;
  Leads<Region> leads_;
  std::size_t columns_ = 0;
  std::size_t values_ = 0;
};

}  // namespace

void write_leads(PartWriter& writer, std::size_t size, const Leads<Bytes>& leads) {
  writer.begin_part(PartModel::leads, size);
  std::vector<const StringList<Bytes>*> lists;
  for (const Table<Bytes>& table : leads.tables) {
    for (const Column<Bytes>& column : table.columns) lists.push_back(&column.strings);
  }
  lists.push_back(&leads.texts);
  TableWriter tables(writer, PartModel::leads);
  tables.write_pool(lists);
  append_varint(writer.fields(), leads.tables.size());
  for (const Table<Bytes>& table : leads.tables) tables.write(table);
  append_varint(writer.fields(), leads.texts.count);
  tables.write(leads.texts);
  tables.write(leads.targets);
  tables.write(leads.order);
}

std::unique_ptr<Step> read_leads(PartReader& reader, const PartPlace& place) {
  return std::make_unique<LeadsStep>(reader, place.output);
}

}  // namespace aivf::detail
