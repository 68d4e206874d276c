#include "plan/numbers/lags.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <vector>

#include "base/zigzag.hpp"
#include "transform/numbers/records.hpp"

namespace aivf::detail {
namespace {

/// A period that a block holds fewer times than this gains too little.
constexpr std::size_t least_periods = 512;

/// Fewer windows miss the period of floats, whose low bytes are noise.
constexpr std::size_t windows_for_period = 3;
/// The closest distance must be so far below the mean of all, which noise does not reach.
constexpr float most_share_of_mean = 0.965F;
/// Bytes further apart than this are simply unlike. Without a limit, the noise of unlike bytes
/// would drown the likeness of the others.
constexpr std::uint8_t unlike_distance = 31;
/// A divisor is as close, or nearly so, if it gives up at most this much of that lead.
constexpr float lead_lost_to_noise = 0.1F;
constexpr float most_lost_lead = 0.3F;

/// Rows are compared a piece at a time, so that most can be dropped after the first.
constexpr std::size_t row_piece = 128;
constexpr std::size_t row_pieces = 4;
/// A wide element's difference is cut down to a byte in which a usual one has this many bits.
constexpr unsigned usual_key_bits = 5;

template <std::size_t size>
[[gnu::always_inline]] inline int distance_at(const std::uint8_t* bytes, std::size_t lag) {
  const std::uint8_t* earlier = bytes - lag;
  int distance = 0;
  for (std::size_t i = 0; i < size; ++i) distance += std::abs(bytes[i] - earlier[i]);
  return distance;
}

[[gnu::always_inline]] inline int unlikeness_at(const std::uint8_t* window, std::size_t lag) {
  constexpr std::size_t width = 64;
  static_assert(Sample::window_size / width * unlike_distance <= UINT8_MAX);
  std::array<std::uint8_t, width> sums{};
  for (const std::uint8_t* at = window; at < window + Sample::window_size; at += width) {
    for (std::size_t i = 0; i < width; ++i) {
      const auto distance =
          static_cast<std::uint8_t>(std::abs(static_cast<std::int8_t>(at[i] - (at - lag)[i])));
      sums[i] += std::min(distance, unlike_distance);
    }
  }
  std::uint16_t sum = 0;
  for (const std::uint8_t each : sums) sum += each;
  return sum;
}

/// One byte for each of the differences of `count` elements from `first` on, in their order.
std::vector<std::uint8_t> difference_keys(const Sample& sample, const PlacedFilter& placed,
                                          std::size_t first, std::size_t count) {
  const ElementFormat format = placed.filter.format;
  std::vector<std::uint8_t> keys(count);
  std::array<std::uint64_t, words_per_tile> here;
  std::array<std::uint64_t, words_per_tile> before;
  const auto differences_at = [&](std::size_t done, std::size_t size) {
    const std::uint8_t* from = &sample.block()[placed.phase + (first + done) * format.width];
    load_words(sample.isa(), format, from, size, here.data());
    load_words(sample.isa(), format, from - std::size_t{placed.filter.stride} * format.width, size,
               before.data());
  };
  const auto difference = [&, format](std::size_t i)
                              AIVF_INLINE_LAMBDA { return format.as_signed(here[i] - before[i]); };
  differences_at(count - row_piece, row_piece);
  unsigned bits = 0;
  unsigned changes = 0;
  for (std::size_t i = 0; i < row_piece; ++i) {
    bits += std::bit_width(zigzag<std::uint64_t>(difference(i)));
    changes += difference(i) != 0 ? 1 : 0;
  }
  const unsigned shift = std::max(bits / std::max(changes, 1U), usual_key_bits) - usual_key_bits;
  for (std::size_t done = 0; done < count; done += here.size()) {
    const std::size_t size = std::min(here.size(), count - done);
    differences_at(done, size);
    run_with(sample.isa(), [=, to = &keys[done]] {
      AIVF_INDEPENDENT_ITERATIONS
      for (std::size_t i = 0; i < size; ++i) {
        to[i] = static_cast<std::uint8_t>(
            std::clamp<std::int64_t>(difference(i) >> shift, INT8_MIN, INT8_MAX) - INT8_MIN);
      }
    });
  }
  return keys;
}

}  // namespace

std::array<float, 5> unlikeness_at_widths(const Sample& sample) {
  const std::size_t begin = std::max<std::size_t>(sample.windows()[0].begin, widest_element);
  if (begin + Sample::window_size > sample.block().size()) return {};
  return run_with(sample.isa(), [window = &sample.block()[begin]] {
    std::array<float, 5> unlike{1, 2, 3, 4, 8};
    for (float& each : unlike) {
      each = static_cast<float>(unlikeness_at(window, static_cast<std::size_t>(each))) /
             (Sample::window_size * unlike_distance);
    }
    return unlike;
  });
}

Period find_period(const Sample& sample, Budget& budget) {
  constexpr float nanoseconds_per_lag = 25;
  const std::size_t most =
      std::clamp(sample.block().size() / least_periods, std::size_t{16}, longest_record);
  budget.nanoseconds -= nanoseconds_per_lag * static_cast<float>(most);
  if (sample.block().size() < most + Sample::window_size) return {};
  std::array<int, longest_record + 1> distances{};
  const auto windows = sample.windows();
  const std::size_t used = std::min(windows.size(), windows_for_period);
  for (std::size_t i = 0; i < used; ++i) {
    const std::size_t begin = std::clamp(windows[(2 * i + 1) * windows.size() / (2 * used)].begin,
                                         most, sample.block().size() - Sample::window_size);
    run_with(sample.isa(), [&, bytes = &sample.block()[begin]] {
      for (std::size_t lag = 1; lag <= most; ++lag) distances[lag] += unlikeness_at(bytes, lag);
    });
  }
  const std::span<const int> tried = std::span(distances).subspan(1, most);
  const auto closest =
      static_cast<unsigned>(std::min_element(tried.begin(), tried.end()) - tried.begin() + 1);
  const auto least = static_cast<float>(distances[closest]);
  const float mean =
      static_cast<float>(std::accumulate(tried.begin(), tried.end(), 0)) / static_cast<float>(most);
  if (least >= most_share_of_mean * mean) return {};
  const auto least_divisor = [&](unsigned lag, float lost_lead) {
    unsigned divisor = 1;
    while (lag % divisor != 0 ||
           static_cast<float>(distances[divisor]) > least + lost_lead * (mean - least))
      ++divisor;
    return divisor;
  };
  const unsigned period = least_divisor(closest, lead_lost_to_noise);
  return {period, least_divisor(period, most_lost_lead)};
}

unsigned find_row(const Sample& sample, const PlacedFilter& placed) {
  constexpr std::size_t probe_size = row_piece * row_pieces;
  const std::size_t width = placed.filter.format.width;
  // A flat stretch resembles everything, so the probe ends with the roughest of the later windows.
  const auto windows = sample.windows();
  std::size_t end = 0;
  int roughest = -1;
  for (const Range& window : windows.subspan(windows.size() / 2)) {
    const std::size_t lag = placed.filter.stride * width;
    if (window.end < row_piece + lag + placed.phase) continue;
    const int roughness = distance_at<row_piece>(&sample.block()[window.end - row_piece], lag);
    if (roughness < roughest) continue;
    roughest = roughness;
    end = (window.end - placed.phase) / width;
  }
  if (end < probe_size + shortest_row + placed.filter.stride) return 0;
  const std::size_t most = std::min({longest_row, sample.block().size() / width / least_rows,
                                     end - probe_size - placed.filter.stride});
  const std::vector<std::uint8_t> keys =
      difference_keys(sample, placed, end - probe_size - most, probe_size + most);
  return run_with(sample.isa(), [most, probe = &keys[most]] {
    std::size_t best = 0;
    std::array<int, row_pieces> limits;
    limits.fill(std::numeric_limits<int>::max());
    for (std::size_t lag = shortest_row; lag <= most; ++lag) {
      std::array<int, row_pieces> sums;
      int sum = 0;
      std::size_t piece = 0;
      for (; piece < row_pieces; ++piece) {
        sums[piece] = sum +=
            distance_at<row_piece>(probe + (row_pieces - 1 - piece) * row_piece, lag);
        if (sum >= limits[piece]) break;
      }
      if (piece < row_pieces) continue;
      best = lag;
      // A later row may lag a little behind this one until its last piece.
      for (piece = 0; piece < row_pieces; ++piece)
        limits[piece] = sums[piece] + sums[piece] / 8 + 1;
      limits.back() = sum;
    }
    return static_cast<unsigned>(best);
  });
}

}  // namespace aivf::detail
