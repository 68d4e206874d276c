#include "plan/estimate/weigher.hpp"

#include <algorithm>

#include "plan/estimate/entropy.hpp"
#include "plan/estimate/sample.hpp"
#include "plan/estimate/states.hpp"

namespace aivf::detail {
namespace {

/// About how often a stream can change its code.
constexpr std::size_t stretch_size = std::size_t{32} << 10;
/// Many short windows, since rare symbols come in bursts.
constexpr std::size_t windows_per_stretch = 64;
constexpr std::size_t window_size = 32;

/// A stream's form and a slice's head.
constexpr float bits_per_stretch = 32;
/// More states than this seldom change which of two rivals is the smaller.
constexpr unsigned most_learnt_states = 16;

Histogram count_some(Bytes symbols) {
  Histogram counts{};
  const std::size_t share = symbols.size() / windows_per_stretch;
  for (std::size_t begin = 0; begin < windows_per_stretch * share; begin += share) {
    const std::uint8_t* window = &symbols[begin + uneven_place(begin, share - window_size)];
    for (std::size_t i = 0; i < window_size; ++i) ++counts[window[i]];
  }
  return counts;
}

}  // namespace

float Weigher::bits(Isa isa, Weighing weighing, const Level* states, Bytes symbols, float scale) {
  if (symbols.empty()) return 0;
  const auto stream_size = static_cast<std::size_t>(scale * static_cast<float>(symbols.size()));
  const bool learns = weighing == Weighing::learnt && states != nullptr && scale == 1;
  const std::size_t count = std::max<std::size_t>(symbols.size() / stretch_size, 1);
  std::vector<Bytes> varied;
  std::vector<Histogram> histograms;
  Histogram all{};
  float bits = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t begin = symbols.size() * i / count;
    const Bytes stretch = symbols.subspan(begin, symbols.size() * (i + 1) / count - begin);
    const bool is_sampled =
        weighing == Weighing::sampled && stretch.size() >= 2 * windows_per_stretch * window_size;
    const Histogram counts = is_sampled ? count_some(stretch) : count_bytes(isa, stretch);
    all += counts;
    bits += bits_per_stretch / scale +
            bits_per_symbol(isa, counts, stream_size) * static_cast<float>(stretch.size());
    if (!learns || distinct_symbols(counts) == 1) continue;
    varied.push_back(stretch);
    histograms.push_back(counts);
  }

  // One code with states serves the whole stream.
  if (learns) {
    constexpr float bits_of_noise = 7.95F;
    if (varied.empty() || bits > bits_of_noise * static_cast<float>(symbols.size())) return bits;
    const CompressOptions options{.level = states->parser, .states = most_learnt_states};
    const auto plan = states_.plan(isa, options, CodePlanner(isa, options), varied, histograms);
    return plan ? std::min(bits, plan->bits) : bits;
  }
  const float share = share_with_states(isa, states, symbols, stream_size);
  if (share == 1) return bits;
  return std::min(
      bits, share * bits_per_symbol(isa, all, stream_size) * static_cast<float>(symbols.size()));
}

}  // namespace aivf::detail
