// All that a level means.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace aivf::detail {

/// How the streams of a trial are weighed, from the quickest to the surest.
enum class Weighing {
  sampled,  ///< Long streams are only sampled, and what states gain is estimated.
  counted,  ///< All symbols are counted.
  learnt,   ///< A few states are really learnt as well.
};

struct Level {
  int parser;  ///< From 1 to 9; see MatchParser::for_level().
  /// The rate at which time is paid for: a step that takes a microsecond must save so many bytes.
  /// It is about what the next level's parser gets for its extra time.
  float bytes_per_microsecond;
  /// The nanoseconds that may go into choosing, for each byte.
  float search_time;
  /// How far estimates are distrusted, where 1 is by their usual error.
  float caution;
  Weighing weighing;
  unsigned most_states;
  /// The payload in bytes, for each symbol of a code, from which its trees are designed. Stored
  /// splits pay for themselves from about 1200, though sometimes much sooner.
  float payload_to_design;
  /// Larger blocks find more matches, but take more memory and leave threads less to share.
  std::size_t block_mib;
  /// A much quicker level, or 0. Each block is planned at that level too, and the smaller is kept.
  /// Estimates can mislead, and on very regular data the best parse is a matter of luck.
  int rival;

  /// Whether it keeps up with zstd -3, and so does without what seldom gains much.
  [[nodiscard]] constexpr bool is_fast() const { return weighing == Weighing::sampled; }

  [[nodiscard]] constexpr float bits_per_nanosecond() const {
    return 8 * bytes_per_microsecond / 1000;
  }

  /// The one measure by which ways are compared; all three are for a byte of content. Where little
  /// is left to gain, time counts for less, lest it outweigh the size altogether.
  [[nodiscard]] constexpr float price(float bits, float nanoseconds) const {
    constexpr float usual_bits = 4;
    return bits + bits_per_nanosecond() * nanoseconds * std::min(bits / usual_bits, 1.0F);
  }
};

constexpr std::array<Level, 9> levels{{
    {1, 30, 0.06F, 0.4F, Weighing::sampled, 1, 16000, 4, 0},
    {2, 10, 0.15F, 0.5F, Weighing::sampled, 8, 4000, 4, 0},
    {3, 10, 0.2F, 0.6F, Weighing::sampled, 16, 1200, 4, 0},
    {4, 4, 0.2F, 0.6F, Weighing::sampled, 16, 1200, 4, 0},
    {5, 2, 5, 2, Weighing::counted, 32, 1200, 4, 4},
    {6, 1, 5, 2, Weighing::counted, 32, 100, 4, 4},
    {7, 0.2F, 30, 4, Weighing::learnt, 64, 100, 8, 6},
    {8, 0.1F, 35, 4, Weighing::learnt, 64, 100, 16, 6},
    {9, 0.05F, 40, 4, Weighing::learnt, 64, 100, 16, 6},
}};

constexpr const Level& level_of(int number) { return levels[number - 1]; }

}  // namespace aivf::detail
