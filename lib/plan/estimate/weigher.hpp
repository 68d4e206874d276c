// What a symbol stream will take once it is coded.
#pragma once

#include "plan/states/state_planner.hpp"

namespace aivf::detail {

/// From the quickest way to weigh to the surest.
enum class Weighing {
  sampled,  ///< Long streams are only sampled, and what states gain is estimated.
  counted,  ///< All symbols are counted.
  learnt,   ///< A few states are really learnt as well.
  planned,  ///< All that the level would learn.
};

/// Keeps its memory from one stream to the next.
class Weigher {
 public:
  /// With the states that `level_of_states` would give it, and none if that is 0.
  float bits(Isa isa, Weighing weighing, int level_of_states, Bytes symbols);

 private:
  StatePlanner states_;
};

}  // namespace aivf::detail
