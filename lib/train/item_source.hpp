// The finite-state source that the symbols of items are taken to come from.
#pragma once

#include "base/cpu.hpp"
#include "code/parameters.hpp"
#include "train/parsed_items.hpp"

namespace aivf::detail {

/// At most so many states, with counts as their levels. An item begins in the first. Each has the
/// symbols that were seen in it and the escape, and the last has all.
std::vector<Alphabet> learn_item_source(Isa isa, const std::vector<Meaning>& meanings,
                                        const std::vector<Token>& tokens, unsigned most_states);

}  // namespace aivf::detail
