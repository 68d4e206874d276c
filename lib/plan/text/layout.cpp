#include "plan/text/layout.hpp"

#include <algorithm>
#include <utility>

#include "transform/fields/leads.hpp"

namespace aivf::detail {
namespace {

using Id = LeadGraph::Id;
using Edge = LeadGraph::Edge;

constexpr std::uint32_t none = ~0U;

/// A rarer slot or lead is left to the gaps.
constexpr std::uint32_t least_slot_uses = 24;
constexpr std::uint32_t least_lead_uses = 3;

/// Slots that nearly always follow each other with the same leads.
struct Chain {
  Id first = 0;
  std::vector<Id> edges;  ///< After each slot. The last has none unless it ends in a suffix.
  TableText table;
  std::size_t most_rows = 0;
  TableText::Row* next_row = nullptr;
};

/// A row that strays from its chain becomes a gap. With leads a chain can as well end there, at
/// little cost, so it allows for fewer such rows.
std::vector<Chain> find_chains(const LeadGraph& graph, bool has_leads) {
  struct Links {
    std::uint32_t count = 0;
    Id likeliest = 0;
    bool is_follower = false;
    bool is_taken = false;
  };
  std::vector<Links> slots(graph.slots.size());
  for (std::size_t id = 1; id < graph.edges.size(); ++id) {
    const Edge& edge = graph.edges[id];
    slots[edge.to].count += edge.count;
    Id& likeliest = slots[edge.from].likeliest;
    if (edge.count > graph.edges[likeliest].count) likeliest = static_cast<Id>(id);
  }
  std::uint32_t least_rows = least_slot_uses;
  const auto is_frequent = [&](const Links& slot) { return slot.count >= least_rows; };
  while (std::cmp_greater(std::ranges::count_if(slots, is_frequent), most_slots)) least_rows *= 2;
  const auto allowance = [&](const Links& slot) { return 2 + slot.count / (has_leads ? 256 : 8); };
  const auto strays = [&](const Edge& edge) {
    return std::max(slots[edge.from].count, slots[edge.to].count) - edge.count;
  };
  for (const Links& slot : slots) {
    const Edge& edge = graph.edges[slot.likeliest];
    slots[edge.to].is_follower |= is_frequent(slot) && strays(edge) <= allowance(slot);
  }

  std::vector<Chain> chains;
  // What the first round leaves goes in a circle, which is best begun at the first value of a
  // tuple.
  for (const int round : {0, 1, 2}) {
    for (std::size_t first = 1; first < slots.size(); ++first) {
      const Links& head = slots[first];
      const int own_round = !head.is_follower ? 0 : graph.slots[first].place == 0 ? 1 : 2;
      if (head.is_taken || !is_frequent(head) || own_round != round) continue;
      Chain& chain = chains.emplace_back(Chain{static_cast<Id>(first), {}, {}, head.count});
      for (std::size_t slot = first, lost = 0;;) {
        slots[slot].is_taken = true;
        const Edge& edge = graph.edges[slots[slot].likeliest];
        lost += slots[slot].count - edge.count;
        const bool is_steady = lost <= allowance(head);
        const bool goes_on = is_steady && strays(edge) <= allowance(head) &&
                             is_frequent(slots[edge.to]) && !slots[edge.to].is_taken;
        const bool has_suffix = goes_on || (is_steady && !has_leads);
        chain.table.suffix_sizes.push_back(has_suffix ? edge.size : 0);
        if (has_suffix) chain.edges.push_back(slots[slot].likeliest);
        if (!goes_on) break;
        slot = edge.to;
      }
    }
  }
  const auto values_in = [](const Chain& chain) {
    return chain.most_rows * chain.table.suffix_sizes.size();
  };
  if (!has_leads && !chains.empty()) chains = {*std::ranges::max_element(chains, {}, values_in)};
  return chains;
}

/// What begins with an edge.
struct Opening {
  Chain* chain = nullptr;
  std::uint32_t edge_size = 0;
  std::uint16_t lead = 0;
  bool is_listed = false;  ///< Or else its text goes to a gap, and the lead is empty.
};

/// Also lists the leads. The first is that of the gaps.
std::vector<Opening> find_openings(const LeadGraph& graph, std::span<Chain> chains, bool has_leads,
                                   TextLayout& layout) {
  std::vector<std::uint32_t> chain_of(graph.slots.size(), none);
  for (std::uint32_t i = 0; i < chains.size(); ++i) chain_of[chains[i].first] = i;
  ValueSet numbers;
  const auto number_of = [&](std::uint32_t lead, Bytes text, std::size_t table) {
    const std::uint32_t number = numbers.insert_pair(lead, static_cast<std::uint32_t>(table));
    if (number == layout.leads.size()) {
      layout.leads.push_back(text);
      layout.targets.push_back(static_cast<std::uint32_t>(table));
    }
    return static_cast<std::uint16_t>(number);
  };
  if (has_leads) number_of(none, {}, chains.size());
  std::vector<Opening> openings;
  for (const Edge& edge : graph.edges) {
    Opening& opening = openings.emplace_back(Opening{nullptr, edge.size});
    const std::uint32_t table = chain_of[edge.to];
    if (table == none) continue;
    opening.chain = &chains[table];
    if (!has_leads) continue;
    opening.is_listed = edge.count >= least_lead_uses && numbers.size() + most_slots < max_leads;
    opening.lead = opening.is_listed ? number_of(edge.lead, {edge.text, edge.size}, table)
                                     : number_of(none, {}, table);
  }
  return openings;
}

}  // namespace

TextLayout lay_out(const LeadGraph& graph, Bytes text, bool has_leads, Buffer& memory) {
  TextLayout layout;
  std::vector<Chain> chains = find_chains(graph, has_leads);
  const std::vector<Opening> openings = find_openings(graph, chains, has_leads, layout);
  std::size_t most_rows = 0;
  for (const Chain& chain : chains) most_rows += chain.most_rows;
  // Each row may have a gap before it.
  auto* free_rows = reinterpret_cast<TableText::Row*>(
      memory.reserve((most_rows + 1) * (sizeof(TableText::Row) + 2 * sizeof(std::uint16_t))));
  for (Chain& chain : chains) {
    chain.next_row = std::exchange(free_rows, free_rows + chain.most_rows);
    chain.table.rows = {chain.next_row, chain.most_rows};
  }
  auto* const order = reinterpret_cast<std::uint16_t*>(free_rows);

  std::size_t count = 0;
  std::size_t after_gap = 0;
  std::uint32_t done = 0;
  const auto add_gap = [&](std::size_t end) {
    layout.gaps.push_back(text.subspan(done, end - done));
    if (!has_leads) layout.gap_places.push_back(static_cast<std::uint32_t>(count - after_gap));
    order[count++] = 0;
    after_gap = count;
  };
  const std::uint32_t* const begins = graph.begins.data();
  const Id* const taken = graph.taken.data();
  for (std::uint32_t i = 0; i < graph.count;) {
    const Opening opening = openings[taken[i]];
    Chain* const chain = opening.chain;
    // The edge after the last value is in no chain, and so ends the comparison.
    if (chain == nullptr ||
        std::mismatch(chain->edges.begin(), chain->edges.end(), taken + i + 1).first !=
            chain->edges.end()) {
      ++i;
      continue;
    }
    const std::uint32_t begin = begins[i] - (opening.is_listed ? opening.edge_size : 0);
    if (begin > done) [[unlikely]]
      add_gap(begin);
    order[count++] = opening.lead;
    const std::uint32_t first = i;
    i += static_cast<std::uint32_t>(chain->table.suffix_sizes.size());
    done = begins[i] - openings[taken[i]].edge_size + chain->table.suffix_sizes.back();
    *chain->next_row++ = {first, done};
  }
  // Even if it is empty, so that the first lead has a table.
  add_gap(text.size());
  if (has_leads) layout.order = {order, count};

  std::vector<std::uint32_t> new_places;
  for (Chain& chain : chains) {
    new_places.push_back(static_cast<std::uint32_t>(layout.tables.size()));
    chain.table.text = text.data();
    chain.table.begins = begins;
    chain.table.rows = {chain.table.rows.data(), chain.next_row};
    if (!chain.table.rows.empty()) layout.tables.push_back(std::move(chain.table));
  }
  new_places.push_back(static_cast<std::uint32_t>(layout.tables.size()));
  for (std::uint32_t& target : layout.targets) target = new_places[target];
  return layout;
}

}  // namespace aivf::detail
