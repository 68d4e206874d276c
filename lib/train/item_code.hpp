// The optimal code for the source of a dictionary.
#pragma once

#include "base/cpu.hpp"
#include "code/code.hpp"
#include "train/parsed_items.hpp"

namespace aivf::detail {

struct ItemCode {
  Code code;
  Solver solver;
  double expected_length;
  double upper_bound;
};

/// `counts` are as from learn_item_source().
ItemCode design_item_code(Isa isa, const std::vector<Alphabet>& counts, unsigned trees,
                          Solver solver, const Report& report);

}  // namespace aivf::detail
