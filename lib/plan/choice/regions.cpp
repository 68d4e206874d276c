#include "plan/choice/regions.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "plan/numbers/lags.hpp"

namespace aivf::detail {
namespace {

/// About the least that repays a part and its codes.
constexpr std::size_t chunk_size = std::size_t{32} << 10;
/// What a look misses, such as a second copy of something, shows in a region of this size.
constexpr std::size_t longest_region = 16 * chunk_size;

/// Each trait is scaled so that a difference of 1 is more than the noise of a sample.
struct Look {
  Look(Isa isa, Bytes bytes, Range range) {
    const Sample sample(isa, bytes, range.begin, range.end, 1);
    // The finder of text has its own eye for where that changes.
    if (is_text = sample.is_text(); is_text) return;
    traits[0] = sample.cost();
    // How much more alike the bytes are at the width of a number than side by side.
    const std::array<float, 5> unlike = unlikeness_at_widths(sample);
    for (std::size_t i = 1; i < unlike.size(); ++i) traits[i] = 8 * (unlike[i] - unlike[0]);
  }

  [[nodiscard]] float distance_to(const Look& other) const {
    float most = is_text != other.is_text ? 2 : 0;
    for (std::size_t i = 0; i < traits.size(); ++i)
      most = std::max(most, std::abs(traits[i] - other.traits[i]));
    return most;
  }

  bool is_text = false;
  std::array<float, 5> traits{};
};

}  // namespace

std::vector<Range> find_regions(Isa isa, Bytes bytes, Range range) {
  if (range.size() < 3 * chunk_size) return {range};
  const auto chunk_at = [&](std::size_t begin) {
    return Range{begin, range.end - begin < 2 * chunk_size ? range.end : begin + chunk_size};
  };
  std::vector<Range> regions{chunk_at(range.begin)};
  const std::size_t first_limit = std::clamp(range.size() / 2, longest_region / 2, longest_region);
  std::size_t longest = first_limit;
  Look usual(isa, bytes, regions[0]);
  while (regions.back().end < range.end) {
    Range& last = regions.back();
    const Range chunk = chunk_at(last.end);
    const Look look(isa, bytes, chunk);
    const bool is_new = look.distance_to(usual) > 1;
    const bool is_long =
        !look.is_text && last.size() + chunk_size > longest && range.end - last.end >= longest / 2;
    if (is_new || is_long) {
      regions.push_back(chunk);
      // The longer the look has stayed the same, the less likely anything else has changed.
      longest = is_new ? first_limit : 2 * longest;
    } else {
      last.end = chunk.end;
    }
    usual.is_text = look.is_text;
    for (std::size_t i = 0; i < look.traits.size(); ++i)
      usual.traits[i] += (look.traits[i] - usual.traits[i]) * (is_new ? 1 : 0.25F);
  }
  return regions;
}

void refine_border(Isa isa, Bytes bytes, Range& left, Range& right) {
  constexpr std::size_t window = Sample::window_size;
  const auto look_at = [&](std::size_t begin) { return Look(isa, bytes, {begin, begin + window}); };
  std::size_t low = left.end - std::min(chunk_size, left.size() * 3 / 4);
  std::size_t high = right.begin + chunk_size * 3 / 4;
  const Look before = look_at(low);
  const Look after = look_at(high);
  if (before.distance_to(after) < 1) return;
  while (high - low > window) {
    const std::size_t middle = (low + high) / 2;
    const Look look = look_at(middle);
    (look.distance_to(before) < look.distance_to(after) ? low : high) = middle;
  }
  left.end = right.begin = high;
}

}  // namespace aivf::detail
