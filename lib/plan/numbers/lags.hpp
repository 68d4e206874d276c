// The distances at which data resembles itself: the size of an element, a record or an image's row.
#pragma once

#include <cstddef>

#include "plan/estimate/budget.hpp"
#include "plan/estimate/sample.hpp"

namespace aivf::detail {

/// In bytes, up to longest_record. Both are 0 if no distance stands out.
struct Period {
  unsigned closest = 0;
  unsigned shortest = 0;  ///< The least divisor of `closest` that is nearly as close.
};

Period find_period(const Sample& sample, Budget& budget);

/// From 0 to 1: how unlike the bytes of the first window are at a distance of 1, 2, 3, 4 and 8.
std::array<float, 5> unlikeness_at_widths(const Sample& sample);

/// Shorter rows are found as periods.
constexpr std::size_t shortest_row = 8;
constexpr std::size_t longest_row = 16384;
/// A row that a block holds fewer times than this gains too little.
constexpr std::size_t least_rows = 12;

/// The distance in elements at which the differences of a filter with one stride resemble
/// themselves most. 0 if there is no room to look.
unsigned find_row(const Sample& sample, const PlacedFilter& placed);

}  // namespace aivf::detail
