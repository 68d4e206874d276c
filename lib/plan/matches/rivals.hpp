// Runs the parsers of lower levels too, and keeps the result that will code smallest.
//
// On very regular data, such as counters, the cheapest parse is the one that falls into a rhythm.
// That is a matter of luck, which neither a wider search nor prices by frequency improve, so all
// are tried there. And wherever literals are cheap, as in DNA, prices that are learnt from a parse
// can confirm its worst habits, so the best lazy parser is always tried against the priced ones.
#pragma once

#include <memory>

#include "base/buffer.hpp"
#include "plan/estimate/weigher.hpp"
#include "plan/matches/match_parser.hpp"

namespace aivf::detail {

class Rivals {
 public:
  Rivals(Isa isa, int level) : isa_(isa), level_(level) {}

  /// `own` is what the level's own parser has made of `part`, in `memory`. The result lies
  /// there too.
  LzStreams best_for(Bytes part, const LzStreams& own, Buffer& memory);

 private:
  [[nodiscard]] bool is_regular(const LzStreams& streams) const;
  bool has_regular_sample(Bytes part);
  float coded_bits(const LzStreams& streams);

  Isa isa_;
  int level_;
  std::unique_ptr<MatchParser> sampler_;
  Weigher weigher_;
  Buffer spare_memory_;
};

}  // namespace aivf::detail
