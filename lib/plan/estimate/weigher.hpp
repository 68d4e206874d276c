// What a symbol stream will take once it is coded.
#pragma once

#include "plan/states/state_planner.hpp"

namespace aivf::detail {

/// Keeps its memory from one stream to the next.
class Weigher {
 public:
  /// For each symbol.
  static constexpr float nanoseconds_for(Weighing weighing) {
    return weighing == Weighing::sampled ? 0.1F : weighing == Weighing::counted ? 0.4F : 3;
  }

  /// With the states that the level `states` would give it, and none if that is null. The symbols
  /// stand for `scale` times as many, and so pay only their share of a code.
  float bits(Isa isa, Weighing weighing, const Level* states, Bytes symbols, float scale = 1);

 private:
  StatePlanner states_;
};

}  // namespace aivf::detail
