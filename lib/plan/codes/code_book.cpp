#include "plan/codes/code_book.hpp"

#include <algorithm>

#include "container/format.hpp"

namespace aivf::detail {
namespace {

constexpr float absent_cost = 1e12F;

}  // namespace

float BookEntry::expected_bits(Isa isa, const Histogram& counts) {
  // A code with states lacks too many pairs of a state and a symbol to serve other data.
  if (plan_.counts.size() > 1) return absent_cost;
  if (!costs_) {
    const SymbolCosts by_symbol = symbol_costs(isa, plan_.counts[0], absent_cost);
    const float scale = 1 + CodePlanner::redundancy(plan_.trees);
    costs_ = std::make_unique<SymbolCosts>();
    for (unsigned byte = 0; byte < costs_->size(); ++byte)
      (*costs_)[byte] =
          by_symbol[byte >> plan_.raw_bits] * scale + static_cast<float>(plan_.raw_bits);
  }
  return cost_bits(isa, counts, *costs_);
}

const MadeCode& BookEntry::make(const CodeMaker& maker, Buffer& memory) {
  const std::lock_guard lock(mutex_);
  if (!made_) made_.emplace(maker.make(plan_, memory));
  return *made_;
}

// Codes with long codewords take megabytes, so fewer of them are kept.
CodeBook::CodeBook(Isa isa, const CodePlanner& planner, unsigned bits)
    : isa_(isa), planner_(planner), slots_(bits <= 9 ? code_slot_count : code_slot_count / 4) {}

std::vector<std::shared_ptr<BookEntry>> CodeBook::choose(std::uint64_t block,
                                                         std::span<CodeRequest> requests) {
  std::unique_lock lock(mutex_);
  turn_passed_.wait(lock, [&] { return turn_ == block; });
  // The turn passes first, so that a failure below cannot leave later blocks waiting.
  ++turn_;
  turn_passed_.notify_all();
  std::vector<std::shared_ptr<BookEntry>> entries;
  entries.reserve(requests.size());
  for (CodeRequest& request : requests) entries.push_back(choose(request));
  return entries;
}

CodeBook::Slot* CodeBook::find_earlier(const Histogram& counts, float& bits_to_beat) {
  Slot* best = nullptr;
  for (Slot& slot : slots_) {
    // Those of the same block are no better, or their slices would have been put together.
    if (!slot.entry || slot.turn == turn_) continue;
    const float bits = slot.entry->expected_bits(isa_, counts);
    if (bits >= bits_to_beat) continue;
    bits_to_beat = bits;
    best = &slot;
  }
  return best;
}

CodeBook::Slot& CodeBook::slot_to_replace(bool has_states) {
  // A code with states serves one block, but holds megabytes at both ends until it is replaced.
  const auto spent_leaves = [this](const Slot& slot) {
    return slot.turn < turn_ ? slot.state_leaves : 0;
  };
  if (has_states) {
    Slot& largest = *std::ranges::max_element(slots_, {}, spent_leaves);
    if (spent_leaves(largest) > 0) return largest;
  }
  // A block has fewer codes than there are slots, so this is never one of its own.
  return *std::ranges::min_element(slots_, {}, &Slot::last_use);
}

std::shared_ptr<BookEntry> CodeBook::choose(CodeRequest& request) {
  // An old code may be this much worse than a new one, which takes time to make.
  constexpr float tolerance = 0.0005F;
  CodePlan& plan = request.plan;
  Slot* best = nullptr;
  if (request.counts) {
    float least = plan.bits * (1 + tolerance);
    if (plan.trees == Trees::designed) least += planner_.price(distinct_symbols(plan.counts[0]));
    best = find_earlier(*request.counts, least);
    if (!planner_.beats_storing(best != nullptr ? least : plan.bits, total_count(*request.counts)))
      return nullptr;
  }
  if (best == nullptr) {
    const bool has_states = plan.counts.size() > 1;
    best = &slot_to_replace(has_states);
    best->state_leaves = has_states ? plan.leaves() : 0;
    best->turn = turn_;
    best->entry = std::make_shared<BookEntry>(std::move(plan),
                                              static_cast<std::uint8_t>(best - slots_.data()));
  }
  best->last_use = ++uses_;
  return best->entry;
}

void CodeBook::clear() noexcept {
  std::fill(slots_.begin(), slots_.end(), Slot{});
  turn_ = 0;
  uses_ = 0;
}

}  // namespace aivf::detail
