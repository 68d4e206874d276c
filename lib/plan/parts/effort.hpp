// How hard each level tries the ways to write a part. The partition is the same for all, and trials
// only improve on it, which is what keeps a higher level from doing worse than a lower one.
#pragma once

#include <cstddef>

#include "plan/default_level.hpp"
#include "plan/estimate/weigher.hpp"

namespace aivf::detail {

struct Effort {
  /// Rivals are written in full, and not judged by samples.
  bool is_thorough;
  Weighing weighing;
  /// The probe finds only some of the matches. For each bit that it saves, the level's parser may
  /// save this much more of what is left. Even where it sees none, they may leave only such a
  /// share.
  float most_missed_gain;
  float unseen_share;
  /// The least that the level's parser may make of what the default one does.
  float least_parser_share;
  /// How many other layouts get a trial, and how much dearer a plainer filter may seem and get one.
  std::size_t rival_layouts;
  float most_rival_excess;
  /// A shorter plane is not worth a look for matches.
  std::size_t least_modelled_plane;
  int level_of_states = 0;  ///< For share_with_states().
};

constexpr Effort effort_for(int level) {
  if (level <= default_level) return {false, Weighing::sampled, 1.05F, 0.99F, 1, 0, 0, 20000};
  if (level <= 6) return {true, Weighing::counted, 1.2F, 0.95F, 0.88F, 1, 1.01F, 2048};
  return {true, Weighing::learnt, 1.5F, 0.6F, 0.7F, 3, 1.1F, 256};
}

}  // namespace aivf::detail
