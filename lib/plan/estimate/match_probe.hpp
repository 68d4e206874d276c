// Estimates what matches would gain, at a fraction of the cost of finding them all.
#pragma once

#include "base/buffer.hpp"
#include "plan/estimate/sample.hpp"

namespace aivf::detail {

/// Enters a few of the block's positions and looks up all of a sample's, which finds every long
/// match and a fair share of the short ones.
class MatchProbe {
 public:
  MatchProbe(Bytes block, BufferOf<std::uint32_t>& memory);

  /// The expected bits per byte with matches, given those without. Samples must come in order.
  float cost(const Sample& sample, float plain_cost);

  /// Whether the last window of the sample that cost() has just seen lies in a long, far match.
  bool is_copy(const Sample& sample);

  /// About how much of a range stands elsewhere too, in stretches of kilobytes. It sees copies that
  /// fall between the samples, and may come after those of the range.
  float copied_share(std::size_t begin, std::size_t end);

 private:
  void enter_until(std::size_t end);

  Bytes block_;
  unsigned far_bits_;
  unsigned near_bits_;
  std::uint32_t* near_ = nullptr;  ///< Dense, for the bytes just before a window.
  std::uint32_t* far_ = nullptr;   ///< Sparse, for the whole block.
  bool is_clear_ = false;
  std::size_t near_end_ = 0;
  std::size_t far_end_ = 0;
};

}  // namespace aivf::detail
