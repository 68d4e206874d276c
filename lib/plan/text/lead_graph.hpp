// Sorts the values of a text into slots by the leads before them, and counts which follows which.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/buffer.hpp"
#include "plan/text/columns/value_set.hpp"
#include "plan/text/syntax/syntax.hpp"

namespace aivf::detail {

/// Keeps its memory from one text to the next.
class LeadGraph {
 public:
  using Id = std::uint16_t;

  /// A lead, as it is found after the values of one slot.
  struct Edge {
    const std::uint8_t* text = nullptr;
    std::uint32_t size = 0;
    std::uint32_t count = 0;
    Id from = 0;
    Id to = 0;
    Id lead = 0;             ///< The same for all edges with this text.
    Id next = 0;             ///< What came after it last time.
    std::uint64_t head = 1;  ///< Its first bytes, under the mask. No text matches these two values.
    std::uint64_t mask = 0;
  };

  /// Returns how much of the text it has taken, which is all unless its leads are too many.
  std::size_t walk(Isa isa, Bytes text, Syntax syntax);

  std::vector<Slot> slots;
  std::vector<Edge> edges;  ///< The first is empty, and stands for both ends of the text.

  /// Of each value, and of an empty one after the last: where it begins, and the edge before it.
  std::size_t count = 0;
  BufferOf<std::uint32_t> begins;
  BufferOf<Id> taken;

 private:
  Id find_edge(Id from, Bytes lead);

  Syntax syntax_;
  ValueSet lead_ids_;
  ValueSet edge_ids_;
  ValueSet slot_ids_;
};

}  // namespace aivf::detail
