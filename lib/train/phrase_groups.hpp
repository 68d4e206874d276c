// Sorts phrases into groups that have like neighbours, such as parts of words, numbers and keys.
#pragma once

#include "train/parsed_items.hpp"

namespace aivf::detail {

using Groups = std::vector<std::vector<Token>>;

/// Shares out the `members` among `count` groups, keeping their order.
Groups group_phrases(const Phrases& phrases, const std::vector<Token>& tokens,
                     const std::vector<Token>& members, unsigned count);

}  // namespace aivf::detail
