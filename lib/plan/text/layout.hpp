// Makes tables of the slots that follow each other, and cuts a text into their rows and gaps.
#pragma once

#include <cstdint>
#include <vector>

#include "plan/text/lead_graph.hpp"
#include "plan/text/table_text.hpp"

namespace aivf::detail {

/// The tables have this many values in all, at most.
constexpr std::size_t most_slots = 400;

struct TextLayout {
  std::vector<TableText> tables;  ///< None is empty.
  std::vector<Bytes> gaps;        ///< What is neither in a row nor a lead.

  /// For fields, which have one table: the rows before each gap, since the gap before.
  std::vector<std::uint32_t> gap_places;

  /// For leads. The gaps count as a table after the others.
  std::vector<Bytes> leads;
  std::vector<std::uint32_t> targets;
  std::span<const std::uint16_t> order;
};

/// The layout lasts as long as the graph and the `memory` do.
TextLayout lay_out(const LeadGraph& graph, Bytes text, bool has_leads, Buffer& memory);

}  // namespace aivf::detail
