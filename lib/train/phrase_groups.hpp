// Sorts phrases into groups that have like neighbours, such as parts of words, numbers and keys.
#pragma once

#include "train/parsed_items.hpp"

namespace aivf::detail {

/// Returns `groups` lists, which share out the `members`.
std::vector<std::vector<Token>> group_phrases(const Phrases& phrases,
                                              const std::vector<Token>& tokens,
                                              const std::vector<Token>& members, unsigned groups);

}  // namespace aivf::detail
