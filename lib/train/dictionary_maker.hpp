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

/// `options.progress` is left to `report`.
MadeDictionary make_dictionary(Items items, const TrainOptions& options, const Report& report);

}  // namespace aivf::detail
