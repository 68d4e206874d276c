#include "plan/codes/even_weights.hpp"

#include <algorithm>
#include <numeric>

#include "code/parameters.hpp"
#include "plan/estimate/entropy.hpp"

namespace aivf::detail {
namespace {

/// Keys that hold a count above its symbol, rising. Returns how many there are.
std::size_t sort_symbols(const Histogram& counts, std::array<std::uint32_t, 256>& sorted) {
  // Most counts of a short stream are small, and counting sorts those without a branch.
  constexpr std::uint32_t large = 127;
  std::array<std::uint32_t, 257> keys;
  std::size_t size = 0;
  for (unsigned symbol = 0; symbol < counts.size(); ++symbol) {
    keys[size] = counts[symbol] << 8 | symbol;
    size += counts[symbol] > 0 ? 1 : 0;
  }
  std::array<std::uint16_t, large + 2> starts{};
  for (std::size_t i = 0; i < size; ++i) ++starts[std::min(keys[i] >> 8, large) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const std::size_t first_large = starts[large];
  for (std::size_t i = 0; i < size; ++i) sorted[starts[std::min(keys[i] >> 8, large)]++] = keys[i];
  std::sort(sorted.data() + first_large, sorted.data() + size);
  return size;
}

}  // namespace

std::size_t make_weights_even(Histogram& counts) {
  std::array<std::uint32_t, 256> keys;
  const std::size_t size = sort_symbols(counts, keys);

  // The symbols and then the joined nodes, each in rising order of weight and ended by a stop.
  constexpr std::size_t first_joined = 257;
  std::array<std::uint32_t, first_joined + 256> weights;
  std::array<std::uint8_t, first_joined + 256> parents;
  // Rare symbols count for more, so that nearly all paths are quick.
  const auto least = static_cast<std::uint32_t>(total_count(counts) * 9 / 8 >> quick_path_length);
  for (std::size_t i = 0; i < size; ++i) weights[i] = std::max(keys[i] >> 8, least + 1);
  weights[size] = UINT32_MAX;
  std::size_t symbol = 0;
  std::size_t joined = first_joined;
  for (std::size_t node = 0; node + 1 < size; ++node) {
    weights[first_joined + node] = UINT32_MAX;
    std::uint32_t weight = 0;
    for (unsigned side = 0; side < 2; ++side) {
      const std::size_t is_symbol = weights[symbol] <= weights[joined] ? 1 : 0;
      const std::size_t lightest = joined + ((symbol - joined) & (0 - is_symbol));
      weight += weights[lightest];
      parents[lightest] = static_cast<std::uint8_t>(node);
      symbol += is_symbol;
      joined += 1 - is_symbol;
    }
    weights[first_joined + node] = weight;
  }

  std::array<std::uint8_t, 256> depths;
  depths[size - 2] = 0;
  for (std::size_t node = size - 2; node-- > 0;)
    depths[node] = depths[parents[first_joined + node]] + 1;
  std::size_t bits = 0;
  for (std::size_t i = 0; i < size; ++i) {
    bits += std::size_t{keys[i] >> 8} * (depths[parents[i]] + 1);
    counts[keys[i] & 0xff] = 1U << (depths[0] - depths[parents[i]]);
  }
  return bits;
}

}  // namespace aivf::detail
