// Estimates what matches would gain, at a fraction of the cost of finding them all.
#pragma once

#include <vector>

#include "base/buffer.hpp"
#include "plan/estimate/sample.hpp"

namespace aivf::detail {

/// For a byte, without matches and with those that the probe has seen.
struct Repetition {
  float plain_bits = 0;
  float bits = 0;
  float matches = 0;
  float copied = 0;                ///< The share that lies in long matches from far back.
  float saved_by_differences = 0;  ///< Of literals from the bytes at the latest offset.

  /// The share of the bits that the matches save.
  [[nodiscard]] float gain() const { return 1 - (bits + 1e-6F) / (plain_bits + 1e-6F); }
  /// A window begins without an offset, and so shows less of their gain than a parse.
  [[nodiscard]] bool suits_differences() const {
    return gain() > 0.5F && saved_by_differences > -0.01F * bits;
  }
};

/// Enters a few of the block's positions and looks up all of a sample's, which finds every long
/// match and a fair share of the short ones.
class MatchProbe {
 public:
  MatchProbe(Bytes block, BufferOf<std::uint32_t>& memory) : block_(block), memory_(memory) {}

  /// `plain_bits` are those of a byte without matches. A range that begins before the end of the
  /// last one is answered from the earlier ones, which must cover it. It stops early once matches
  /// are seen to leave under a share of `enough`.
  Repetition repetition(const Sample& sample, float plain_bits, float enough);

 private:
  Repetition probe(const Sample& sample, float plain_bits, float enough);
  void enter_until(std::size_t end);

  Bytes block_;
  BufferOf<std::uint32_t>& memory_;
  unsigned far_bits_ = 0;
  unsigned near_bits_ = 0;
  std::uint32_t* near_ = nullptr;  ///< Dense, for the bytes just before a window.
  std::uint32_t* far_ = nullptr;   ///< Sparse, for the whole block.
  std::size_t near_end_ = 0;
  std::size_t far_end_ = 0;
  std::vector<std::pair<Range, Repetition>> seen_;
};

}  // namespace aivf::detail
