#include "plan/codes/code_plan.hpp"

#include <algorithm>
#include <limits>

#include "code/parameters.hpp"
#include "plan/codes/even_weights.hpp"
#include "plan/estimate/entropy.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t short_block = std::size_t{128} << 10;
/// Up to this size, such as the chunks of an array, tables still take much of a block's time.
constexpr std::size_t medium_block = std::size_t{1} << 20;
/// At this rate or more, the time to set up a code counts.
constexpr float hurried_rate = 2;

constexpr float definition_bits_per_symbol = 5;

/// What a definition takes besides its levels: its fixed fields, its place in the head, and the
/// start and length of each run of symbols. For a tiny stream that decides whether to code it.
float frame_bits(const Histogram& counts) {
  constexpr unsigned fixed_bits = 64;
  constexpr unsigned bits_per_run = 6;
  unsigned runs = counts[0] > 0 ? 1 : 0;
  for (std::size_t symbol = 1; symbol < counts.size(); ++symbol)
    runs +=
        static_cast<unsigned>(counts[symbol] > 0) & static_cast<unsigned>(counts[symbol - 1] == 0);
  return static_cast<float>(fixed_bits + bits_per_run * runs);
}

}  // namespace

std::size_t CodePlan::leaves() const {
  std::size_t leaves = 0;
  for (const Histogram& state : counts) leaves += distinct_symbols(state);
  return leaves;
}

void drop_low_bit(Histogram& counts) {
  constexpr std::size_t half = 128;
  for (std::size_t symbol = 0; symbol < half; ++symbol)
    counts[symbol] = counts[2 * symbol] + counts[2 * symbol + 1];
  std::fill(counts.begin() + half, counts.end(), 0);
}

CodePlanner::CodePlanner(Isa isa, const CompressOptions& options)
    : isa_(isa),
      level_(level_of(options.level)),
      prescribed_(options.solver || options.tunstall || options.max_trees > 0 ||
                  !options.types.empty()),
      allows_even_trees_(!prescribed_ && !options.shape && options.bits == CompressOptions().bits &&
                         options.model != Model::bytes && options.model != Model::markov),
      table_scale_(std::max(1.0F, static_cast<float>(1U << options.bits) / 256)) {}

bool CodePlanner::is_hurried(std::size_t block_size) const {
  return allows_even_trees_ && block_size <= short_block &&
         level_.bytes_per_microsecond >= hurried_rate;
}

float CodePlanner::price(unsigned symbols) const {
  constexpr float fixed_bytes = 16;
  // A prescribed code has exact counts and stored splits.
  const float bytes_per_symbol = prescribed_ ? 6.0F : 1.3F;
  return 8 * (fixed_bytes + bytes_per_symbol * table_scale_ * static_cast<float>(symbols));
}

float CodePlanner::price_of_tables(unsigned symbols, std::size_t block_size,
                                   float block_bits) const {
  // A code must save a share of its block at any level, or of a usual block's worth of a larger
  // one.
  constexpr float usual_block = 4 << 20;
  constexpr float share_per_code = 0.0003F;
  constexpr float share_per_symbol = 0.000006F;
  // In a medium block at the fast levels it must also save some bytes for each symbol, up to a
  // larger share.
  constexpr float fast_bits_per_symbol = 48;
  constexpr float most_fast_share = 0.005F;
  const auto count = static_cast<float>(symbols);
  const bool is_fast = allows_even_trees_ && level_.is_fast() && block_size <= medium_block;
  const float usual_bits =
      block_bits * std::min(1.0F, usual_block / static_cast<float>(block_size));
  return usual_bits * (share_per_code + share_per_symbol * count) +
         (is_fast ? std::min(fast_bits_per_symbol * count, most_fast_share * block_bits) : 0);
}

bool CodePlanner::beats_storing(float bits, std::size_t symbols) const {
  // Stored data decodes over ten times as fast, for which a code is charged at every level.
  constexpr float nanoseconds = 3.5F;
  constexpr float least_gain = 0.004F;
  const float each = bits / static_cast<float>(symbols);
  return prescribed_ || (each < 8 * (1 - least_gain) &&
                         (!allows_even_trees_ || level_.price(each, nanoseconds) < 8));
}

float CodePlanner::redundancy(Trees trees) {
  switch (trees) {
    case Trees::even:
      break;  // Its weights say what each symbol costs.
    case Trees::proportional:
      return 0.007F;
    case Trees::designed:
      return 0.004F;
  }
  return 0;
}

Trees CodePlanner::trees_for(float coded_bits, float symbols) const {
  // Where only some types have a tree, proportional splits are further from the best.
  constexpr float restricted_scale = 0.2F;
  const float least_payload =
      level_.payload_to_design *
      (symbols > max_trees ? restricted_scale : table_scale_ * table_scale_);
  return prescribed_ || coded_bits / 8 >= least_payload * symbols ? Trees::designed
                                                                  : Trees::proportional;
}

CodePlan CodePlanner::plan(const Histogram& counts, std::size_t block_size) const {
  // Each raw bit halves the tables and shortens the work, which is worth this share of the size.
  const float worth_of_raw_bit = is_hurried(block_size) ? 0.004F : 0.0003F;
  const auto total = static_cast<float>(total_count(counts));
  CodePlan best{{counts}};
  float best_score = std::numeric_limits<float>::infinity();
  Histogram high = counts;
  for (unsigned raw_bits = 0; raw_bits <= (prescribed_ ? 0 : max_raw_bits); ++raw_bits) {
    const Entropy entropy = entropy_of(isa_, high);
    const auto symbols = static_cast<float>(entropy.distinct);
    if (symbols < 2) break;
    const float coded = entropy.bits;
    const Trees trees = trees_for(coded, symbols);
    const float bits = coded * (1 + redundancy(trees)) + total * static_cast<float>(raw_bits) +
                       definition_bits_per_symbol * symbols + frame_bits(high);
    const float score = bits * (1 - worth_of_raw_bit * static_cast<float>(raw_bits));
    // Each further bit loses more than the one before, and saves less.
    if (score >= best_score) break;
    best_score = score;
    best.counts[0] = high;
    best.raw_bits = raw_bits;
    best.trees = trees;
    best.bits = bits;
    drop_low_bit(high);
  }
  if (allows_even_trees_ && best.trees == Trees::proportional)
    consider_even_trees(best, block_size);
  return best;
}

void CodePlanner::consider_even_trees(CodePlan& plan, std::size_t block_size) const {
  // What tables for 8-bit codewords take, which is longer than a short block takes in all. Any
  // other block gives up only a share of the code's bits to do without them.
  constexpr float nanoseconds_per_code = 12500;
  constexpr float nanoseconds_per_symbol = 375;
  constexpr float most_share = 0.02F;
  // Even levels are coarser, and so shorter.
  constexpr float even_bits_per_symbol = 3;

  const std::size_t total = total_count(plan.counts[0]);
  const auto symbols = static_cast<float>(distinct_symbols(plan.counts[0]));
  float worth =
      level_.bits_per_nanosecond() * (nanoseconds_per_code + nanoseconds_per_symbol * symbols);
  if (!is_hurried(block_size)) worth = std::min(worth, most_share * plan.bits);
  Histogram weights = plan.counts[0];
  const float bits = static_cast<float>(make_weights_even(weights) + total * plan.raw_bits) +
                     even_bits_per_symbol * symbols + frame_bits(weights);
  if (bits > plan.bits + worth) return;
  plan.counts[0] = weights;
  plan.trees = Trees::even;
  plan.bits = bits;
}

}  // namespace aivf::detail
