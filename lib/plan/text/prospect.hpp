// Tells from a sample whether a text's values are likely to gain from columns.
#pragma once

#include <cstddef>

#include "plan/text/lead_graph.hpp"

namespace aivf::detail {

enum class Promise { none, some, much };

struct Prospect {
  Promise promise = Promise::none;
  Syntax syntax;                ///< With what the sample adds to it.
  std::size_t least_trial = 0;  ///< So many bytes give each slot enough values to be judged by.
};

Prospect look_at(Isa isa, Bytes text, Syntax syntax, LeadGraph& graph);

}  // namespace aivf::detail
