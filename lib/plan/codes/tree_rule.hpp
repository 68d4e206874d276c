// Which types of a code with states get a tree.
#pragma once

#include "code/code.hpp"

namespace aivf::detail {

/// Sets a rule that gives about `trees` of the code's types a tree, and never more than max_trees.
void limit_trees(Code& code, unsigned trees);

}  // namespace aivf::detail
