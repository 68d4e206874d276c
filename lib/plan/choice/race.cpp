#include "plan/choice/race.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace aivf::detail {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

/// A heat has so many pieces, at first of this size, and takes at most a share of the range.
constexpr std::size_t pieces_per_heat = 3;
constexpr std::size_t least_piece = std::size_t{8} << 10;
constexpr std::size_t bytes_per_heated_byte = 5;

/// Bytes that shrink to few bits show little, however many they are.
float doubt_of_size(float bits) {
  constexpr float scale = 5;
  return scale / std::sqrt(bits + scale * scale);
}
/// A few long pieces show so much less than many short windows with as many bits.
constexpr float doubt_of_heat = 3;

float doubt_of_sketch(const Proposal& proposal) { return (1 - proposal.share_of_sketch) / 3; }

}  // namespace

Race::Race(Glance& glance, Section section) : content_(&glance.content), range_(glance.range) {
  enter(glance, section);
  budget_ = glance.budget;
  const std::size_t most_piece = range_.size() / bytes_per_heated_byte / pieces_per_heat;
  // Each heat takes four times as long as the one before.
  float nanoseconds = static_cast<float>(pieces_per_heat * least_piece);
  for (std::size_t piece = least_piece;
       piece <= most_piece && nanoseconds < budget_.nanoseconds && is_worth_a_heat(nanoseconds);
       piece *= 4) {
    const float before = budget_.nanoseconds;
    run_heat(piece);
    nanoseconds = 4 * (before - budget_.nanoseconds);
    in_contention_ = rank();
  }
}

void Race::enter(Glance& glance, Section& section) {
  Proposals proposals;
  contenders_.reserve(4);
  std::optional<std::size_t> favourite;
  for (std::size_t way = 0; way < ways().size(); ++way) {
    proposals.clear();
    ways()[way].propose(glance, proposals);
    if (proposals.empty() && section.favourite && section.way == way) {
      favourite = contenders_.size();
      proposals.push_back(std::move(*section.favourite));
    }
    for (Proposal& proposal : proposals) contenders_.push_back({std::move(proposal), way});
  }
  if (contenders_.size() == 1) return;
  for (Contender& each : contenders_) each.estimate = each.proposal.estimate(glance);
  // The survey has seen more of it than this glance.
  if (favourite)
    contenders_[*favourite].estimate.bits =
        glance.plain_bits() * section.bits / (section.plain_bits + 1);
  const auto sampled = static_cast<float>(glance.sample.windows().size() * Sample::window_size);
  const bool is_constant = glance.plain_bits() == 0 && is_one_byte(content_->at(range_));
  // A sample of one byte says only that others are rare, and not that they cost nothing.
  const float least = is_constant ? 0 : 1 / sampled;
  for (Contender& each : contenders_)
    each.estimate.bits = std::max(each.estimate.bits, least) * each.proposal.share_of_sketch;
  rank();
  if (is_constant || contenders_[0].estimate.doubt == 0) return;
  // All share the luck of the sample, but the less so the more they change the bytes.
  for (Contender& each : contenders_) {
    const float luck = doubt_of_size(sampled * each.estimate.bits);
    const float gain = std::abs(1 - each.estimate.bits / (glance.plain_bits() + 1e-6F));
    each.estimate.doubt += luck * (std::sqrt(std::min(gain, 1.0F)) + 4 * luck);
  }
  in_contention_ = rank();
}

float Race::price(const Contender& contender, float sign) const {
  const Level& level = content_->writer.level();
  const Estimate& estimate = contender.estimate;
  if (sign > 0 && estimate.is_guess) return infinity;
  const float factor = 1 + std::abs(sign) * level.caution * estimate.doubt;
  return level.price(sign > 0 ? estimate.bits * factor : estimate.bits / factor,
                     estimate.nanoseconds);
}

std::size_t Race::rank() {
  float ceiling = infinity;
  for (const Contender& each : contenders_) ceiling = std::min(ceiling, price(each, 1));
  const auto key = [&](const Contender& each) {
    return std::tuple(price(each, -1) > ceiling, price(each), each.way, each.estimate.bits);
  };
  // They are few, and the standard sorts are unstable or allocate.
  for (auto next = contenders_.begin(); next != contenders_.end(); ++next)
    std::rotate(std::ranges::upper_bound(contenders_.begin(), next, key(*next), {}, key), next,
                next + 1);
  return std::ranges::count_if(contenders_, [&](auto& each) { return price(each, -1) <= ceiling; });
}

bool Race::is_worth_a_heat(float nanoseconds) const {
  if (in_contention_ == 1) return false;
  // Mostly it only confirms the leader.
  constexpr float heats_per_upset = 20;
  const float bits = contenders_[0].estimate.bits;
  const float time = heats_per_upset * nanoseconds / static_cast<float>(range_.size());
  return price(contenders_[0], 1) - price(contenders_[1], -1) >
         content_->writer.level().price(bits, time) - bits;
}

/// The pieces may be easier or harder than the rest, so a heat shows only how the contenders
/// compare. The one whose estimate is the surest sets the scale.
void Race::run_heat(std::size_t piece_size) {
  content_->restart_scout();
  std::vector<std::pair<Contender*, float>> runners;
  for (Contender& each : std::span(contenders_).first(in_contention_)) {
    if (each.proposal.least_sketch <= piece_size) runners.emplace_back(&each, 0);
  }
  if (runners.size() < 2) return;
  for (std::size_t i = 0; i < pieces_per_heat; ++i) {
    const std::size_t share = range_.size() / pieces_per_heat;
    const std::size_t begin =
        range_.begin + i * share + share / 4 + uneven_place(piece_size + i, share / 2);
    for (auto& [runner, bits] : runners)
      bits += sketch(runner->proposal, {begin, begin + piece_size});
  }
  const auto [surest, its_bits] = *std::ranges::min_element(
      runners, {}, [](const auto& runner) { return runner.first->estimate.doubt; });
  // So few bits may show less than the estimates did.
  if (doubt_of_heat * doubt_of_size(its_bits) > doubt_of_guess) return;
  const auto heated = static_cast<float>(pieces_per_heat * piece_size);
  const float scale = surest->estimate.is_guess ? 1 / heated : surest->estimate.bits / its_bits;
  for (const auto& [runner, bits] : runners) {
    Estimate& estimate = runner->estimate;
    const float doubt = doubt_of_heat * doubt_of_size(bits) + doubt_of_sketch(runner->proposal);
    if (doubt > estimate.doubt) continue;
    estimate = {scale * bits, doubt, estimate.nanoseconds};
  }
}

float Race::sketch(const Proposal& proposal, Range piece) {
  const auto size = static_cast<float>(piece.size());
  const Trial trial = content_->writer.attempt(
      [&] { (proposal.sketch ? proposal.sketch : proposal.write)(*content_, piece); },
      static_cast<float>(range_.size()) / size);
  budget_.nanoseconds -= trial.nanoseconds;
  return proposal.share_of_sketch * trial.bits;
}

bool Race::join(const Race& next) {
  const Contender& own = contenders_[0];
  if (in_contention_ > 1 || next.in_contention_ > 1 || !own.proposal.is_joinable ||
      own.way != next.contenders_[0].way) {
    return false;
  }
  range_.end = next.range_.end;
  return true;
}

/// Replaces an estimate by a measure of the whole range.
void Race::measure(Contender& contender) {
  const bool is_first = std::ranges::none_of(contenders_, &Contender::is_measured);
  const auto size = static_cast<float>(range_.size());
  const Proposal& proposal = contender.proposal;
  Estimate& estimate = contender.estimate;
  const Estimate expected = estimate;
  // What is far slower than its sketch must first show with that that it has a chance.
  if (!std::exchange(contender.is_measured, true) && proposal.sketch &&
      content_->writer.level().parser > highest_greedy_level) {
    content_->restart_scout();
    estimate = {sketch(proposal, range_) / size, doubt_of_sketch(proposal), expected.nanoseconds};
  } else {
    Trial trial = content_->writer.attempt([&] { proposal.write(*content_, range_); }, 1);
    estimate = {trial.bits / size, 0, expected.nanoseconds};
    contender.is_written = true;
    if (best_trial_) budget_.nanoseconds -= trial.nanoseconds;
    if (!best_trial_ || price(contender) < best_price_) {
      best_trial_ = std::move(trial);
      best_price_ = price(contender);
    }
  }
  if (!is_first) return;
  // All estimates come from the same samples, so the others may share this one's error. They get
  // the benefit of the doubt: they fall with it, and rise only a little, if they are no surer.
  constexpr float most_rise = 1.15F;
  const float error = estimate.bits / (expected.bits + 1e-6F);
  for (Contender& each : contenders_) {
    const bool may_rise = each.estimate.doubt >= expected.doubt && !expected.is_guess;
    if (!each.is_measured) each.estimate.bits *= std::min(error, may_rise ? most_rise : 1);
  }
}

Race::Contender* Race::next_to_measure() {
  const Level& level = content_->writer.level();
  // Plain bytes need only be weighed, for which there is always time.
  const auto has_time = [&](const Contender& each) {
    return level.is_fast() || budget_.nanoseconds > 0 || each.estimate.nanoseconds == 0;
  };
  Contender& leader = contenders_[0];
  // At its best, a rival must pay for being written on top of the leader, as that would be if the
  // hope in its parser came to nothing.
  constexpr float nanoseconds_per_trial = 5000;
  const float fixed_price =
      level.bits_per_nanosecond() * nanoseconds_per_trial / static_cast<float>(range_.size());
  const float to_beat = leader.is_written ? price(leader) - fixed_price
                                          : price(leader) / leader.proposal.share_of_sketch;
  const auto rival = std::find_if(contenders_.begin() + 1, contenders_.end(), [&](auto& each) {
    const float again =
        level.price(each.estimate.bits, each.estimate.nanoseconds + 1) - each.estimate.bits;
    return has_time(each) && in_contention_ > 1 && !each.is_written &&
           price(each, -1) + again < to_beat;
  });
  if (leader.is_written) return rival != contenders_.end() ? &*rival : nullptr;
  if (leader.estimate.is_guess) return &leader;
  // Out of time, a result in hand is as good as an estimate that does not surely beat it.
  if (best_trial_) return has_time(leader) || price(leader, 1) < best_price_ ? &leader : nullptr;
  // A way without parameters is never far out, and so need not be checked if it has no rival.
  const bool is_open =
      rival != contenders_.end() || (in_contention_ > 1 && !leader.proposal.is_joinable);
  return is_open ? &leader : nullptr;
}

void Race::finish() {
  while (Contender* const next = next_to_measure()) {
    measure(*next);
    in_contention_ = rank();
  }
  best_trial_ ? content_->writer.accept(*best_trial_)
              : contenders_[0].proposal.write(*content_, range_);
}

}  // namespace aivf::detail
