// Tells from a sample whether a text's values are likely to gain from columns.
#pragma once

#include <optional>

#include "plan/text/lead_graph.hpp"

namespace aivf::detail {

/// If they are, the syntax with what the sample adds to it.
std::optional<Syntax> look_at(Isa isa, bool is_thorough, Bytes text, Syntax syntax,
                              LeadGraph& graph);

}  // namespace aivf::detail
