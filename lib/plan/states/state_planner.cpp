#include "plan/states/state_planner.hpp"

#include <algorithm>
#include <cmath>

#include "code/parameters.hpp"
#include "plan/estimate/entropy.hpp"
#include "plan/states/state_counts.hpp"

namespace aivf::detail {
namespace {

/// At this rate or less, there is time to search twice.
constexpr float thorough_rate = 1;

struct Effort {
  Effort(float bytes_per_microsecond, unsigned most_states)
      : bytes_per_microsecond(bytes_per_microsecond), most_states(most_states) {
    // Each time that the rate falls to a fifth, there is time for twice the sample.
    for (float rate = 5; rate >= bytes_per_microsecond; rate /= 5) {
      samples_per_state *= 2;
      rounds += rate <= thorough_rate ? 1 : 0;
    }
  }

  float bytes_per_microsecond;
  unsigned most_states;
  std::size_t samples_per_state = 2048;
  unsigned rounds = 2;
};

Effort effort_for(const CompressOptions& options) {
  // With Model::markov, states are all there is to gain from.
  constexpr int least_level_of_markov = 6;
  const Level& level =
      level_of(options.model == Model::markov ? std::max(options.level, least_level_of_markov)
                                              : options.level);
  return {level.bytes_per_microsecond, options.states > 0 ? options.states : level.most_states};
}

// What states cost. The times are rough, and only their ratios to the effort matter.
constexpr float definition_bits_per_leaf = 12;
// The decoder's time counts five times, as it has a fifth as much.
constexpr float microseconds_per_code = 800;      // Its 256 trees, in the decoder's table.
constexpr float microseconds_per_leaf = 6;        // Designing, and the tables at both ends.
constexpr float microseconds_per_state = 40;      // Learning.
constexpr float microseconds_per_symbol = 2e-3F;  // Counting again, and tables that miss the cache.

/// The more types there are for each tree, the further a code lies above the entropy.
float redundancy_with(float leaves) {
  constexpr float per_leaf = 1e-5F;
  return per_leaf * std::max(leaves - max_trees, 0.0F);
}

constexpr unsigned first_states = 4;

struct SampleCost {
  float bits_per_symbol = 0;
  float leaves = 0;
};

SampleCost cost_of(Isa isa, std::span<const Histogram> counts) {
  SampleCost cost;
  std::size_t total = 0;
  for (const Histogram& state : counts) {
    const Entropy entropy = entropy_of(isa, state);
    cost.bits_per_symbol += entropy.sample_bits();
    cost.leaves += static_cast<float>(entropy.distinct);
    total += entropy.size;
  }
  cost.bits_per_symbol /= static_cast<float>(total);
  return cost;
}

/// Drops the states that never occur, but the first.
void drop_unused_states(CodePlan& plan) {
  std::array<std::uint8_t, max_states> numbers{};
  unsigned kept = 0;
  for (std::size_t state = 0; state < plan.counts.size(); ++state) {
    if (total_count(plan.counts[state]) == 0) continue;
    plan.counts[kept] = plan.counts[state];
    plan.next_states[kept] = plan.next_states[state];
    numbers[state] = static_cast<std::uint8_t>(kept++);
  }
  plan.counts.resize(kept);
  plan.next_states.resize(kept);
  for (auto& by_symbol : plan.next_states) {
    for (std::uint8_t& next : by_symbol) next = numbers[next];
  }
}

class Search {
 public:
  Search(Isa isa, const Effort& effort, const Histogram& counts, float bits_without_states)
      : isa_(isa),
        effort_(effort),
        counts_(counts),
        symbols_(static_cast<float>(total_count(counts))),
        bits_without_states_(bits_without_states) {}

  /// Doubles the states for as long as that promises to pay, and keeps the best table. Returns
  /// its profit in bits, or 0 if there is none.
  float run(StateLearner& learner, bool allow_raw_bits, CodePlan& plan) const {
    const float plain_bits = entropy_of(isa_, counts_).bits;
    float best_profit = 0;
    float last_bits = plain_bits;
    for (unsigned states = std::min(first_states, effort_.most_states);;
         states = std::min(2 * states, effort_.most_states)) {
      const std::size_t sample_size = states * effort_.samples_per_state;
      learner.grow(states, sample_size, effort_.rounds);
      std::vector<Histogram> counts = learner.sample_counts();
      // Measured against the same sample without states, which cancels most of its noise.
      Histogram all{};
      for (const Histogram& state : counts) all += state;
      const SampleCost cost = cost_of(isa_, counts);
      const float bits =
          plain_bits - symbols_ * (cost_of(isa_, {&all, 1}).bits_per_symbol - cost.bits_per_symbol);
      const unsigned raw_bits = allow_raw_bits ? raw_bits_for(std::move(counts)) : 0;
      const float leaves = all_leaves(cost.leaves, states, plan.raw_bits) / (1 << raw_bits);
      const float profit = profit_of(bits, leaves, states);
      // The next doubling is hoped to gain as much as the last one did.
      const float hoped = profit_of(bits - (last_bits - bits), 2 * leaves, 2 * states);
      if (std::max(profit, hoped) <= best_profit) break;
      if (raw_bits > 0) {
        // The table may have relied on those bits, so it is learnt and judged again.
        learner.drop_low_bits(plan.raw_bits = raw_bits);
        return run(learner, false, plan);
      }
      allow_raw_bits = false;
      if (profit > best_profit) {
        best_profit = profit;
        plan.next_states = learner.table();
      }
      if (hoped <= best_profit || states == effort_.most_states) break;
      last_bits = bits;
    }
    return best_profit;
  }

  [[nodiscard]] float price(float leaves, unsigned states) const {
    const float time = microseconds_per_code + microseconds_per_leaf * leaves +
                       microseconds_per_state * states + microseconds_per_symbol * symbols_;
    return definition_bits_per_leaf * leaves + 8 * effort_.bytes_per_microsecond * time;
  }

 private:
  [[nodiscard]] float profit_of(float bits, float leaves, unsigned states) const {
    return bits_without_states_ - bits * (1 + redundancy_with(leaves)) - price(leaves, states);
  }

  /// The whole stream has more pairs of a state and a symbol than its sample.
  [[nodiscard]] float all_leaves(float sampled, unsigned states, unsigned raw_bits) const {
    const unsigned alphabet = std::min(distinct_symbols(counts_), 256U >> raw_bits);
    return std::sqrt(sampled * static_cast<float>(states * alphabet));
  }

  /// Low bits are worth storing if the codes would gain less from them than their leaves cost, at
  /// the number of states that there will probably be.
  [[nodiscard]] unsigned raw_bits_for(std::vector<Histogram> counts) const {
    constexpr float growth = 2;
    unsigned best = 0;
    float least = 0;
    for (unsigned raw_bits = 0; raw_bits <= max_raw_bits; ++raw_bits) {
      const SampleCost cost = cost_of(isa_, counts);
      if (cost.leaves < 2 * static_cast<float>(counts.size())) break;
      const float bits = symbols_ * (cost.bits_per_symbol + static_cast<float>(raw_bits)) +
                         price(growth * cost.leaves, 0) +
                         symbols_ * cost.bits_per_symbol * redundancy_with(growth * cost.leaves);
      if (raw_bits == 0 || bits < least) {
        least = bits;
        best = raw_bits;
      }
      for (Histogram& state : counts) drop_low_bit(state);
    }
    return best;
  }

  Isa isa_;
  Effort effort_;
  const Histogram& counts_;
  float symbols_;
  float bits_without_states_;
};

}  // namespace

float price_of_states(const Level& level, std::size_t symbols, unsigned distinct) {
  const Histogram counts{{static_cast<std::uint32_t>(symbols)}};
  return Search(Isa::portable, {level.bytes_per_microsecond, first_states}, counts, 0)
      .price(static_cast<float>(first_states * distinct), first_states);
}

bool allows_states(const CompressOptions& options, const CodePlanner& codes,
                   std::size_t block_size) {
  if (options.states == 1 || options.bits != state_codeword_bits) return false;
  return options.model == Model::markov ||
         (effort_for(options).most_states > 1 && options.model != Model::bytes &&
          !codes.is_prescribed() && !codes.is_hurried(block_size));
}

std::optional<CodePlan> StatePlanner::plan(Isa isa, const CompressOptions& options,
                                           const CodePlanner& codes, std::span<const Bytes> slices,
                                           std::span<const Histogram> histograms) {
  const Effort effort = effort_for(options);
  Histogram counts{};
  float sliced_bits = 0;
  for (const Histogram& slice : histograms) {
    counts += slice;
    sliced_bits += entropy_of(isa, slice).sample_bits();
  }
  // Codes without states follow a drift from slice to slice, if not quite all the way.
  const float plain_bits = entropy_of(isa, counts).bits;
  constexpr float drift_followed = 0.95F;
  const float without_states =
      plain_bits - drift_followed * std::max(plain_bits - sliced_bits, 0.0F);
  const Search search(isa, effort, counts, without_states);
  if (best_gain_of_states * without_states <
      search.price(2 * distinct_symbols(counts), first_states))
    return std::nullopt;

  learner_.begin(isa, slices, counts);
  CodePlan plan;
  const float profit = search.run(learner_, !codes.is_prescribed(), plan);
  if (plan.raw_bits > 0 && effort.bytes_per_microsecond <= thorough_rate) {
    // Bits that are random may still say much about what follows, which only more states show.
    learner_.begin(isa, slices, counts);
    CodePlan whole;
    if (search.run(learner_, false, whole) > profit) plan = std::move(whole);
  }
  if (plan.next_states.empty()) return std::nullopt;
  plan.counts = count_by_state(plan.next_states, plan.raw_bits, slices);
  drop_unused_states(plan);

  float coded = 0;
  for (const Histogram& state : plan.counts) coded += entropy_of(isa, state).bits;
  const auto leaves = static_cast<float>(plan.leaves());
  plan.trees = codes.trees_for(coded, leaves);
  plan.bits = coded * (1 + redundancy_with(leaves)) +
              static_cast<float>(total_count(counts) * plan.raw_bits) +
              definition_bits_per_leaf * leaves;
  if (plan.counts.size() < 2 || plan.bits >= without_states) return std::nullopt;
  return plan;
}

}  // namespace aivf::detail
