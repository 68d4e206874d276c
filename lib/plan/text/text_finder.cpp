#include "plan/text/text_finder.hpp"

#include <optional>
#include <utility>

#include "plan/text/columns/lists.hpp"
#include "plan/text/layout.hpp"
#include "plan/text/prospect.hpp"
#include "plan/text/table_builder.hpp"
#include "transform/fields/fields.hpp"
#include "transform/fields/leads.hpp"
#include "transform/utf16/utf16.hpp"

namespace aivf::detail {

struct TextPlan {
  std::optional<Syntax> syntax;  ///< None for UTF-16, whose text is judged once it is UTF-8.
  unsigned format;
};

struct TextFinder::Tools {
  LeadGraph graph;
  Buffer layout_memory;
  ColumnCost cost;
  TableBuilder builder;
};

namespace {

/// On less than the second, planning and a code for each column take several times as long as
/// matches.
constexpr std::size_t least_text = std::size_t{2} << 10;
constexpr std::size_t least_quick_text = std::size_t{64} << 10;

template <class Range>
Integers<Bytes> integers_of(PartWriter& writer, const Range& integers) {
  return make_integers(writer, integers.size(),
                       [at = integers.data()](std::size_t i) { return at[i]; });
}

/// Whether the format allows a part of this size so many values, and the block so many symbols.
bool fits(std::span<const Table<Bytes>> tables, const TextLayout& layout, std::size_t size) {
  std::size_t values = 0;
  std::size_t symbols = sizeof(std::uint16_t) * layout.order.size();
  for (const Table<Bytes>& table : tables) {
    values += table.rows * table.columns.size();
    for (const Column<Bytes>& column : table.columns) {
      symbols += column.strings.bytes.size() + column.strings.sizes.bytes.size() +
                 column.indexes.bytes.size() + column.numbers.bytes.size();
    }
  }
  // Each of these has a size or a line feed, and a place or a table.
  for (const Bytes lead : layout.leads) symbols += lead.size() + 2 * sizeof(std::uint32_t);
  for (std::size_t i = 0; i < layout.gap_places.size(); ++i)
    symbols += layout.gaps[i].size() + 2 * sizeof(std::uint32_t);
  return values <= size && layout.leads.size() <= layout.order.size() &&
         symbols <= most_symbols_per_byte * size;
}

}  // namespace

TextFinder::TextFinder() = default;
TextFinder::~TextFinder() = default;

std::vector<TextProposal> TextFinder::find(Isa isa, TextEffort effort, Bytes text) {
  const auto plan_of = [&](std::optional<Syntax> syntax) {
    return std::make_shared<TextPlan>(TextPlan{syntax, effort.format});
  };
  if (effort.format >= 3 && text.size() > least_text && is_utf16(text))
    return {{0, text.size(), plan_of(std::nullopt)}};
  const std::size_t least_size = effort.is_thorough ? least_text : least_quick_text;
  if (text.size() <= least_size) return {};
  std::vector<TextProposal> proposals;
  for (auto [begin, end, guess] : find_regions(isa, text)) {
    if (2 * (end - begin) < least_size) continue;
    if (!tools_) tools_ = std::make_unique<Tools>();
    const Bytes own = text.subspan(begin, end - begin);
    if (const auto found = look_at(isa, effort.is_thorough, own, guess, tools_->graph))
      proposals.push_back({begin, end, plan_of(found->syntax), found->values_per_byte});
  }
  return proposals;
}

void TextFinder::write(Isa isa, const TextProposal& proposal, Bytes stretch, PartWriter& writer) {
  const TextPlan& plan = *proposal.plan;
  if (!plan.syntax) return write_utf16(writer, is_big_endian_text(stretch), stretch);
  const bool has_leads = plan.format >= 3;
  while (!stretch.empty()) {
    const Bytes text = stretch.first(tools_->graph.walk(isa, stretch, *plan.syntax));
    stretch = stretch.subspan(text.size());
    const TextLayout layout = lay_out(tools_->graph, text, has_leads, tools_->layout_memory);
    // Each column may need another for its suffix, and the gaps need one.
    std::size_t spare_columns = (max_columns - 1) / 2 - most_slots;
    tools_->cost.begin_part(isa, has_leads);
    std::vector<Table<Bytes>> tables;
    for (const TableText& table : layout.tables) {
      const auto columns = plan_table(isa, table, tools_->cost, spare_columns);
      tables.push_back(tools_->builder.build(isa, table, columns, writer));
    }
    if (has_leads) {
      Column<Bytes> gaps;
      gaps.strings = make_list(writer, layout.gaps);
      tables.push_back({layout.gaps.size(), {gaps}});
    }
    if (layout.tables.empty() || !fits(tables, layout, text.size())) {
      writer.begin_part(PartModel::bytes, text.size());
      writer.hinted_stream(text, {StreamHint::bytes});
    } else if (has_leads) {
      write_leads(writer, text.size(),
                  {std::move(tables), make_list(writer, layout.leads),
                   integers_of(writer, layout.targets), integers_of(writer, layout.order)});
    } else {
      write_fields(writer, text.size(),
                   {std::move(tables[0]), make_list(writer, layout.gaps),
                    integers_of(writer, layout.gap_places)});
    }
  }
}

}  // namespace aivf::detail
