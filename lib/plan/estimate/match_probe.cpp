#include "plan/estimate/match_probe.hpp"

#include <cmath>
#include <utility>

#include "plan/estimate/entropy.hpp"
#include "plan/matches/search.hpp"

namespace aivf::detail {
namespace {

// The steps are odd, so that they meet every field of aligned records.
constexpr unsigned near_length = 4;
constexpr std::size_t near_step = 3;
constexpr std::size_t near_reach = 2048;
constexpr std::size_t far_step = 79;

/// A table of far positions for a whole block still fits the second-level cache, and one of near
/// positions the first.
constexpr unsigned most_far_bits = 16;
constexpr unsigned most_near_bits = 12;
constexpr std::size_t bytes_per_far_entry = 32;

/// In bits. What matches leave over is dearer than the very regular data around it.
constexpr float least_literal_cost = 2;

/// Finding and copying a match takes far longer than coding its bytes, so data whose matches barely
/// pay is better off without them.
constexpr int toll = 3 * MatchWorth::unit;

/// Of 16 bytes, since fewer recur by chance and push the place of a true copy out of the table.
constexpr auto far_hash = [](const std::uint8_t* at, unsigned bits) AIVF_INLINE_LAMBDA {
  return Hashed(load<std::uint64_t>(at) + std::rotl(load<std::uint64_t>(at + 8), 29), 8, bits);
};

constexpr auto near_hash = [](const std::uint8_t* at, unsigned bits) AIVF_INLINE_LAMBDA {
  return Hashed(load<std::uint64_t>(at), near_length, bits);
};

}  // namespace

void MatchProbe::enter_until(std::size_t end) {
  if (near_ == nullptr) {
    far_bits_ = table_bits_for(block_.size() / bytes_per_far_entry, most_far_bits);
    near_bits_ = table_bits_for(block_.size() / bytes_per_far_entry, most_near_bits);
    const std::size_t size = (std::size_t{1} << near_bits_) + (std::size_t{1} << far_bits_);
    near_ = memory_.reserve(size);
    far_ = near_ + (std::size_t{1} << near_bits_);
    std::fill_n(near_, size, 0);
  }
  // With copies, which the compiler need not load again after each store.
  const auto enter = [block = block_.data(), end](std::uint32_t* table, unsigned bits, auto hash,
                                                  std::size_t step, std::size_t position)
                         AIVF_INLINE_LAMBDA {
                           for (; position < end; position += step) {
                             const Hashed hashed = hash(block + position, bits);
                             table[hashed.index] = hashed.entry(position);
                           }
                           return position;
                         };
  near_end_ = enter(near_, near_bits_, near_hash, near_step,
                    std::max(near_end_, end - std::min(end, near_reach)));
  far_end_ = enter(far_, far_bits_, far_hash, far_step, far_end_);
}

Repetition MatchProbe::repetition(const Sample& sample, float plain_bits, float enough) {
  const Range range = sample.stretch();
  if (seen_.empty() || range.begin >= seen_.back().first.end)
    return seen_.emplace_back(range, probe(sample, plain_bits, enough)).second;
  Repetition mean;
  float total = 0;
  for (const auto& [other, seen] : seen_) {
    if (other.end <= range.begin || other.begin >= range.end) continue;
    const auto weight =
        static_cast<float>(std::min(other.end, range.end) - std::max(other.begin, range.begin));
    const float share = weight / (total += weight);
    mean = {std::lerp(mean.plain_bits, seen.plain_bits, share),
            std::lerp(mean.bits, seen.bits, share), std::lerp(mean.matches, seen.matches, share),
            std::lerp(mean.copied, seen.copied, share),
            std::lerp(mean.saved_by_differences, seen.saved_by_differences, share)};
  }
  mean.bits *= plain_bits / std::max(std::exchange(mean.plain_bits, plain_bits), 1e-6F);
  return mean;
}

Repetition MatchProbe::probe(const Sample& sample, float plain_bits, float enough) {
  if (plain_bits == 0) return {};
  const MatchWorth worth(std::max(plain_bits, least_literal_cost));
  const std::uint8_t* block = block_.data();
  Histogram literals{};
  Histogram differences{};
  int match_price = 0;
  std::size_t size = 0;
  std::size_t matches = 0;
  std::size_t copied = 0;
  for (const Range& window : sample.windows()) {
    const std::size_t search_end =
        std::min(window.end, block_.size() - std::min(block_.size(), search_margin));
    std::size_t anchor = window.begin;
    std::uint32_t latest = 0;
    const auto count_literals = [&](std::size_t end) AIVF_INLINE_LAMBDA {
      for (; anchor < end; ++anchor) {
        ++literals[block[anchor]];
        ++differences[static_cast<std::uint8_t>(block[anchor] -
                                                (latest > 0 ? block[anchor - latest] : 0))];
      }
    };
    if (window.begin < search_end) enter_until(window.begin);
    for (std::size_t position = window.begin; position < search_end; ++position) {
      const auto word = load<std::uint64_t>(block + position);
      const Hashed near = near_hash(block + position, near_bits_);
      const Hashed far = far_hash(block + position, far_bits_);
      const std::size_t near_candidate =
          near.candidate(std::exchange(near_[near.index], near.entry(position)));
      const std::size_t far_candidate = far.candidate(far_[far.index]);
      const bool repeats = latest > 0 && load<std::uint32_t>(block + position - latest) ==
                                             static_cast<std::uint32_t>(word);
      if (!repeats && std::min(near_candidate, far_candidate) >= position) continue;

      Match match;
      for (const std::size_t candidate : {position - latest, near_candidate, far_candidate}) {
        if (candidate >= position) continue;
        const auto offset = static_cast<std::uint32_t>(position - candidate);
        const std::uint32_t length = common_length(block + position, offset, block + window.end);
        if (length > match.length) match = {length, offset};
      }
      if (match.length < near_length) continue;
      std::size_t start = position;
      extend_backwards(block, anchor, start, match);
      if (worth.gain(match, match.offset == latest, start - anchor) <= 0) continue;
      // One that the window begins in has been paid for before it.
      if (start > window.begin)
        match_price +=
            toll + MatchWorth::price(match.offset, match.offset == latest, start - anchor);
      count_literals(start);
      latest = match.offset;
      ++matches;
      if (match.offset > near_reach && match.length >= Sample::window_size / 2)
        copied += match.length;
      anchor = start + match.length;
      position = anchor - 1;
    }
    count_literals(window.end);
    size += window.end - window.begin;
    // Windows without matches speak for the others, which saves most of the time on such data.
    if (size > Sample::window_size &&
        static_cast<float>(total_count(literals)) < enough * static_cast<float>(size))
      break;
    if (matches == 0 && 2 * size >= sample.windows().size() * Sample::window_size) break;
  }
  if (matches == 0) return {plain_bits, plain_bits};
  const float literal_bits = entropy_of(sample.isa(), literals).sample_bits();
  const float bits = literal_bits + static_cast<float>(match_price) / MatchWorth::unit;
  const auto per_byte = [size](auto sum) {
    return static_cast<float>(sum) / static_cast<float>(size);
  };
  return {plain_bits, std::min(per_byte(bits), plain_bits), per_byte(matches), per_byte(copied),
          per_byte(literal_bits - entropy_of(sample.isa(), differences).sample_bits())};
}

}  // namespace aivf::detail
