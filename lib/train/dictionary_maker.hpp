// From samples to a dictionary: phrases, symbols, states and trees, within a size.
#pragma once

#include "aivf/dictionary.hpp"
#include "train/item_code.hpp"
#include "train/parsed_items.hpp"

namespace aivf::detail {

struct MadeDictionary {
  Vocabulary vocabulary;
  ByteVector packed_phrases;
  ItemCode design;

  [[nodiscard]] ByteVector saved(DictionaryInfo notes) const;
};

/// `options.progress` is left to `report`. In a trial a quicker solver stands in for the ellipsoid
/// method, and reaches the same optimum.
MadeDictionary make_dictionary(Items items, const TrainOptions& options, bool is_trial,
                               const Report& report);

}  // namespace aivf::detail
