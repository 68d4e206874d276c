// What bytes would cost with matches or without, whichever is less, by running a quick parser.
#pragma once

#include <cstddef>
#include <memory>

#include "plan/matches/match_parser.hpp"

namespace aivf::detail {

class TextCost {
 public:
  explicit TextCost(Isa isa) : isa_(isa), parser_(MatchParser::for_level(isa, 2)) {}

  /// In bits, for the bytes from `begin` on. The cost with matches is multiplied by `discount`.
  float bits(Bytes text, std::size_t begin = 0, float discount = 1);

  /// The same from a few windows, in bits per byte.
  struct Sampled {
    float alone;         ///< With matches inside each window.
    float with_history;  ///< Also with some of the long ones to what comes before it.
  };
  Sampled sampled(Bytes text, std::size_t begin);

 private:
  Isa isa_;
  std::unique_ptr<MatchParser> parser_;
  Buffer sequence_memory_;
};

}  // namespace aivf::detail
