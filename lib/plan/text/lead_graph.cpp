#include "plan/text/lead_graph.hpp"

#include <limits>
#include <utility>

#include "plan/text/syntax/splitter.hpp"

namespace aivf::detail {
namespace {

[[gnu::always_inline]] inline bool has_text(const LeadGraph::Edge& edge, Bytes lead) {
  return edge.size == lead.size() && (load<std::uint64_t>(lead.data()) & edge.mask) == edge.head &&
         (lead.size() <= sizeof edge.head || are_equal(edge.text, lead.data(), lead.size()));
}

}  // namespace

[[gnu::noinline]] LeadGraph::Id LeadGraph::find_edge(Id from, Bytes lead) {
  const auto lead_id = static_cast<Id>(lead_ids_.insert(lead));
  const auto id = static_cast<Id>(edge_ids_.insert_pair(from, lead_id) + 1);
  if (id < edges.size()) return id;
  const Slot slot = slot_after(syntax_, slots[from], lead);
  const auto to = static_cast<Id>(slot_ids_.insert_pair(slot.key, slot.place) + 1);
  if (to == slots.size()) slots.push_back(slot);
  const Mask mask = lowest_bits(8 * lead.size());
  edges.push_back({lead.data(), static_cast<std::uint32_t>(lead.size()), 0, from, to, lead_id, 0,
                   load<std::uint64_t>(lead.data()) & mask, mask});
  return id;
}

std::size_t LeadGraph::walk(Isa isa, Bytes text, Syntax syntax) {
  syntax_ = syntax;
  lead_ids_.clear();
  edge_ids_.clear();
  slot_ids_.clear();
  slots.assign(1, {});
  edges.assign(1, {text.data()});
  std::uint32_t* begin = begins.reserve(text.size() + 1, Usage::sparse);
  Id* edge_taken = taken.reserve(text.size() + 1, Usage::sparse);
  std::uint32_t done = 0;
  Id latest = 0;
  Splitter splitter(isa, text, syntax);
  const auto follow = [&](std::span<const Splitter::Value> values) AIVF_INLINE_LAMBDA {
    Edge* known = edges.data();
    std::uint32_t* const to_begins = begin;
    Id* const to_taken = edge_taken;
    std::uint32_t end = done;
    std::size_t id = latest;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Bytes lead(text.data() + end, values[i].begin - end);
      const std::size_t before = std::exchange(id, known[id].next);
      if (!has_text(known[id], lead)) [[unlikely]] {
        id = find_edge(known[before].to, lead);
        known = edges.data();
        known[before].next = static_cast<Id>(id);
      }
      ++known[id].count;
      to_begins[i] = values[i].begin;
      to_taken[i] = static_cast<Id>(id);
      end = values[i].end;
    }
    done = end;
    latest = static_cast<Id>(id);
  };
  bool is_full = false;
  while (splitter.has_more() && !is_full) {
    const std::span<const Splitter::Value> values = splitter.next();
    is_full = edges.size() + values.size() > std::numeric_limits<Id>::max();
    if (is_full) break;
    run_with(std::min(isa, Isa::avx2), [&] { follow(values); });
    begin += values.size();
    edge_taken += values.size();
  }
  *begin = done;
  *edge_taken = 0;
  count = begin - begins.data();
  return is_full ? done : text.size();
}

}  // namespace aivf::detail
