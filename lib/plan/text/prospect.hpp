// Tells from a sample whether a text's values are likely to gain from columns.
#pragma once

#include <optional>

#include "plan/text/lead_graph.hpp"

namespace aivf::detail {

struct Prospect {
  Syntax syntax;
  float values_per_byte = 0;
};

/// If it is worth a trial, the syntax with what the sample adds to it.
std::optional<Prospect> look_at(Isa isa, bool is_thorough, Bytes text, Syntax syntax,
                                LeadGraph& graph);

}  // namespace aivf::detail
