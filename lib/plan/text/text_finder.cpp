#include "plan/text/text_finder.hpp"

#include "plan/fields/table_builder.hpp"
#include "transform/fields/fields.hpp"

namespace aivf::detail {

struct TextPlan : TablePlan {};

struct TextFinder::Tools {
  explicit Tools(Isa isa) : cost(isa) {}

  ColumnCost cost;
  TableBuilder builder;
};

TextFinder::TextFinder() = default;
TextFinder::~TextFinder() = default;

std::vector<TextProposal> TextFinder::find(Isa isa, TextEffort effort, Bytes text) {
  std::vector<TextProposal> proposals;
  if (text.size() <= (effort.is_thorough ? 2U << 10 : 64U << 10)) return proposals;
  for (const ShapedText& where : find_shaped_text(isa, text)) {
    if (!tools_) tools_ = std::make_unique<Tools>(isa);
    const auto plan = plan_table(isa, effort.is_thorough ? 6 : 3, text, where, tools_->cost);
    if (!plan || plan->bits_per_byte > 1.1F * plan->plain_bits_per_byte) continue;
    proposals.push_back(
        {where.begin, where.end, plan->bits_per_byte, std::make_shared<TextPlan>(TextPlan{*plan})});
  }
  return proposals;
}

void TextFinder::write(Isa isa, const TextProposal& proposal, Bytes stretch, PartWriter& writer) {
  const auto write_plainly = [&](Bytes bytes) {
    if (bytes.empty()) return;
    writer.begin_part(PartModel::bytes, bytes.size());
    writer.hinted_stream(bytes, {StreamHint::bytes});
  };
  if (stretch.size() < 4 * row_margin) return write_plainly(stretch);
  TablePlan plan = *proposal.plan;
  plan.where = {0, stretch.size(), plan.where.shape};
  const std::optional<FoundTable> found = tools_->builder.build(isa, stretch, plan, writer);
  if (!found) return write_plainly(stretch);
  write_plainly(stretch.first(found->begin));
  write_fields(writer, found->end - found->begin, found->table);
  write_plainly(stretch.subspan(found->end));
}

}  // namespace aivf::detail
