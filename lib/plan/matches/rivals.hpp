// On very regular data, such as counters, the cheapest parse is the one that falls into a rhythm.
// That is a matter of luck, which neither a wider search nor prices by frequency improve. There
// the parsers of the lower levels are run too, and the result that will code smallest is kept.
#pragma once

#include <memory>

#include "base/buffer.hpp"
#include "plan/matches/match_parser.hpp"
#include "plan/states/state_planner.hpp"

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
  StatePlanner states_;
  Buffer spare_memory_;
};

}  // namespace aivf::detail
