// A few short windows that stand for a stretch of a block.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "base/cpu.hpp"
#include "base/histogram.hpp"
#include "transform/filter/filter.hpp"

namespace aivf::detail {

/// A filter and where its elements begin: at the positions in the block that leave this remainder.
struct PlacedFilter {
  Filter filter;
  unsigned phase = 0;

  bool operator==(const PlacedFilter&) const = default;
};

/// The expected bits for each symbol of a stream of `stream_size`, from the counts of a sample of
/// it. They include its code, and are at most the 8 of storing it.
float bits_per_symbol(Isa isa, const Histogram& counts, std::size_t stream_size);

/// A number below `limit` that follows from `seed` without a pattern, lest all that is sampled fall
/// on the same field of records of some round size.
constexpr std::size_t uneven_place(std::size_t seed, std::size_t limit) {
  return (((seed + 1) * 0x9e3779b97f4a7c15 >> 32) * limit) >> 32;
}

/// Of the bytes in a block or a stream.
struct Range {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::size_t size() const { return end - begin; }
  /// From the first position on that leaves the remainder `phase`.
  [[nodiscard]] Range aligned(std::size_t unit, std::size_t phase) const {
    return {std::min(begin + (phase + unit - begin % unit) % unit, end), end};
  }
  bool operator==(const Range&) const = default;
};

class Sample {
 public:
  static constexpr std::size_t window_size = 512;
  static constexpr std::size_t most_windows = 32;

  /// Up to `windows` windows between `begin` and `end`, which is above it.
  Sample(Isa isa, Bytes block, std::size_t begin, std::size_t end, std::size_t windows);

  [[nodiscard]] Isa isa() const { return isa_; }
  [[nodiscard]] Bytes block() const { return block_; }
  [[nodiscard]] Range stretch() const { return stretch_; }
  [[nodiscard]] std::span<const Range> windows() const { return {windows_.data(), count_}; }

  /// The expected bits per byte as the bytes are, and after a filter.
  [[nodiscard]] float cost() const;
  [[nodiscard]] float cost(const PlacedFilter& placed) const;

  /// What each plane costs after a filter, in bits per symbol.
  [[nodiscard]] std::array<float, widest_element> plane_costs(const PlacedFilter& placed) const;

  /// Whether nearly all bytes are printable ASCII or UTF-8.
  [[nodiscard]] bool is_text() const;

 private:
  Isa isa_;
  Bytes block_;
  Range stretch_;
  std::size_t count_;
  std::array<Range, most_windows> windows_;
};

}  // namespace aivf::detail
