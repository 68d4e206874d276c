// The optimal code for the source of a dictionary.
#pragma once

#include <functional>

#include "code/code.hpp"
#include "design/designer.hpp"

namespace aivf::detail {

struct ItemCode {
  Code code;
  Solver solver;
  double expected_length;
  double upper_bound;
};

/// `counts` are as from learn_item_source(). `on_progress` is called often, and may throw.
ItemCode design_item_code(Isa isa, const std::vector<Alphabet>& counts, unsigned trees,
                          Solver solver, const std::function<void()>& on_progress);

}  // namespace aivf::detail
