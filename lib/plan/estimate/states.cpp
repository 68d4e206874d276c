#include "plan/estimate/states.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "plan/estimate/entropy.hpp"
#include "plan/estimate/sample.hpp"
#include "plan/states/state_planner.hpp"

namespace aivf::detail {
namespace {

/// The state is the quartile of the symbol before, which finds most of what learning does wherever
/// symbols are magnitudes. In text it finds less, and there matches win anyway.
constexpr unsigned least_states = 4;
/// The sample is large enough for finer quantiles if the symbols are few.
constexpr unsigned most_states = 12;
constexpr unsigned few_symbols = 64;
/// Learnt states gain about this much more.
constexpr float gain_of_learning = 1.2F;
/// Its definition and its few trees leave such a code this much further above the entropy.
constexpr float redundancy = 0.025F;
/// Words are too short for a code with states to come below this.
constexpr float least_bits_per_symbol = 0.3F;
/// Per symbol. A stream for which not even this would pay is not sampled.
constexpr float most_gained_bits = 1.5F;

constexpr std::size_t window_count = 64;
constexpr std::size_t window_size = 64;

}  // namespace

float share_with_states(Isa isa, const Level* level, Bytes symbols, std::size_t stream_size) {
  const std::size_t share = symbols.size() / window_count;
  if (level == nullptr || share <= window_size ||
      most_gained_bits * static_cast<float>(stream_size) <
          price_of_states(*level, stream_size, 2)) {
    return 1;
  }
  const auto for_each_pair = [&](const auto& visit) {
    for (std::size_t begin = 0; begin < window_count * share; begin += share) {
      const std::uint8_t* window = &symbols[begin + uneven_place(begin, share - window_size)];
      for (std::size_t i = 0; i < window_size; ++i) visit(window[i], window[i + 1]);
    }
  };
  Histogram all{};
  for_each_pair([&](std::uint8_t /*before*/, std::uint8_t symbol) { ++all[symbol]; });
  constexpr std::size_t total = window_count * window_size;
  const Entropy plain = entropy_of(isa, all);
  const float plain_bits = plain.sample_bits();
  const unsigned state_count = plain.distinct <= few_symbols ? most_states : least_states;
  std::array<std::uint8_t, 256> state_after;
  std::size_t below = 0;
  for (std::size_t symbol = 0; symbol < all.size(); ++symbol) {
    state_after[symbol] =
        static_cast<std::uint8_t>((below + all[symbol] / 2) * state_count / (total + 1));
    below += all[symbol];
  }
  std::vector<Histogram> counts(state_count);
  for_each_pair(
      [&](std::uint8_t before, std::uint8_t symbol) { ++counts[state_after[before]][symbol]; });

  float gain = plain_bits;
  for (const Histogram& state : counts) gain -= entropy_of(isa, state).sample_bits();
  gain = std::min({gain * gain_of_learning, (gain + plain_bits) / 2,
                   plain_bits - least_bits_per_symbol * total});
  const float sampled_share = total / static_cast<float>(stream_size);
  const float price = sampled_share * price_of_states(*level, stream_size, plain.distinct);
  if (price >= std::min(gain, best_gain_of_states * plain_bits)) return 1;
  // A gain that barely repays a code counts for little, since the planner may yet refuse it.
  gain -= sampled_share * price_of_states(*level, 0, 0);
  return std::min(1 - gain / plain_bits + redundancy, 1.0F);
}

}  // namespace aivf::detail
