// Learns the phrases of a dictionary.
//
// Each round parses the samples, joins neighbouring phrases that often occur together, and drops
// those that do not repay their room. So phrases can double in length from round to round.
#pragma once

#include "train/parsed_items.hpp"

namespace aivf::detail {

/// The single bytes in order, and then the others by falling merit. Saved, they take about `room`
/// bytes at most.
Phrases learn_phrases(Items items, std::size_t room, const Report& report);

}  // namespace aivf::detail
