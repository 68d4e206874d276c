// Shares out the code's symbols among the tokens.
//
// The commonest tokens get a symbol each. The others share one with those that are about as common
// and have like neighbours, and raw bits tell them apart.
#pragma once

#include "train/parsed_items.hpp"

namespace aivf::detail {

/// The vocabulary has the phrases that occur in `tokens` and all single bytes, in a new order.
/// `tokens` are renumbered to match.
Vocabulary make_symbols(const Phrases& phrases, std::vector<Token>& tokens);

}  // namespace aivf::detail
