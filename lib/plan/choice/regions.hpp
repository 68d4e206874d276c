// Finds where the bytes change their look, without asking what they are.
#pragma once

#include <vector>

#include "plan/estimate/sample.hpp"

namespace aivf::detail {

/// They cover the range in order, and their borders are rough.
std::vector<Range> find_regions(Isa isa, Bytes bytes, Range range);

/// Moves the border between two neighbours to where the look changes.
void refine_border(Isa isa, Bytes bytes, Range& left, Range& right);

}  // namespace aivf::detail
