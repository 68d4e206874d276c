#include "plan/fields/table_finder.hpp"

#include <algorithm>
#include <utility>

#include "plan/default_level.hpp"

namespace aivf::detail {
namespace {

/// On a shorter block, planning and a code for each column take several times as long as matches.
constexpr std::size_t least_size_for(int level) {
  return level <= default_level ? (64 << 10) + 1 : 2 << 10;
}

/// A table is split only if its plan comes below this share of the same rows as plain text. The
/// fewer bits matches leave, the faster they are, so the more the fast levels ask of fields. The
/// others try whatever might win.
constexpr float promising_share(int level, float plain_bits_per_byte) {
  return level <= default_level ? std::clamp(plain_bits_per_byte - 0.15F, 0.58F, 1.0F) : 1.1F;
}

/// It needs no trial if it also comes below this share of what matches make of a larger sample.
/// Both estimates can be out by a third.
constexpr float sure_share = 0.6F;

/// Where distant matches save more than this share of a sample, rows recur. A sample shows only a
/// part of that gain, so the whole text is parsed, and the plan must then come below a share of it.
constexpr float recurring_gain = 0.12F;
constexpr float share_of_recurring = 0.88F;

/// Columns of text keep the distant matches that their rows have.
bool is_mostly_text(const TablePlan& plan) {
  float text = 0;
  float all = 0;
  for (const ColumnPlan& column : plan.columns) {
    all += column.choice.bits;
    text += column.choice.kind == ColumnKind::text ? column.choice.bits : 0;
  }
  return 2 * text > all;
}

}  // namespace

std::optional<FoundTable> TableFinder::try_table(Isa isa, int level, Bytes block,
                                                 const ShapedText& where, PartWriter& writer) {
  const std::optional<TablePlan> plan = plan_table(isa, level, block, where, tools_->cost);
  if (!plan) return std::nullopt;
  const float planned = plan->bits_per_byte;
  const float plain = plan->plain_bits_per_byte;
  if (planned > promising_share(level, plain) * plain) return std::nullopt;

  bool is_sure = false;
  if (level <= default_level && !is_mostly_text(*plan)) {
    TextCost& cost = tools_->cost.text();
    const Bytes text = block.first(where.end);
    const auto [alone, with_history] = cost.sampled(text, where.begin);
    const float gain = std::max(alone - with_history, 0.0F);
    is_sure = planned < sure_share * (with_history - gain);
    if (!is_sure && gain > recurring_gain * alone &&
        planned * static_cast<float>(where.end - where.begin) >
            share_of_recurring * cost.bits(text, where.begin)) {
      return std::nullopt;
    }
  }
  std::optional<FoundTable> found = tools_->builder.build(isa, block, *plan, writer);
  if (found) found->is_sure &= is_sure;
  return found;
}

std::vector<FoundTable> TableFinder::find(Isa isa, int level, Bytes block, PartWriter& writer) {
  std::vector<FoundTable> tables;
  if (block.size() < least_size_for(level)) return tables;
  for (const ShapedText& where : find_shaped_text(isa, block)) {
    if (!tools_) tools_ = std::make_unique<Tools>(isa);
    if (auto found = try_table(isa, level, block, where, writer))
      tables.push_back(std::move(*found));
  }
  return tables;
}

}  // namespace aivf::detail
