// From samples to a dictionary: phrases, symbols, states and trees, within a size.
#pragma once

#include "aivf/dictionary.hpp"
#include "code/code.hpp"
#include "train/parsed_items.hpp"

namespace aivf::detail {

struct MadeDictionary {
  Solver solver;
  double expected_length;
  double upper_bound;
  Vocabulary vocabulary;
  Code code;
  ByteVector packed_phrases;

  [[nodiscard]] ByteVector saved(DictionaryInfo notes) const;
};

/// For a trial, the quick solver stands in for the ellipsoid method, which finds the same optimum.
MadeDictionary make_dictionary(Items items, const TrainOptions& options, bool is_trial,
                               const Report& report);

}  // namespace aivf::detail
