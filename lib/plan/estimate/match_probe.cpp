#include "plan/estimate/match_probe.hpp"

#include <utility>

#include "plan/estimate/entropy.hpp"
#include "plan/matches/search.hpp"

namespace aivf::detail {
namespace {

// The steps are odd, so that they meet every field of aligned records.
constexpr unsigned near_length = 4;
constexpr std::size_t near_step = 3;
constexpr std::size_t near_reach = 2048;
constexpr unsigned far_length = 8;
constexpr std::size_t far_step = 47;

/// A table of far positions for a whole block still fits the second-level cache, and one of near
/// positions the first.
constexpr unsigned most_far_bits = 16;
constexpr unsigned most_near_bits = 12;
constexpr std::size_t bytes_per_far_entry = 16;

/// In bits. What matches leave over is dearer than the very regular data around it.
constexpr float least_literal_cost = 2;

/// Finding and copying a match takes far longer than coding its bytes, so data whose matches barely
/// pay is better off without them.
constexpr int toll = 3 * MatchWorth::unit;

}  // namespace

MatchProbe::MatchProbe(Bytes block, BufferOf<std::uint32_t>& memory)
    : block_(block),
      far_bits_(table_bits_for(block.size() / bytes_per_far_entry, most_far_bits)),
      near_bits_(table_bits_for(block.size() / near_step, most_near_bits)) {
  const std::size_t near_size = std::size_t{1} << near_bits_;
  const std::size_t size = near_size + (std::size_t{1} << far_bits_);
  near_ = memory.reserve(size);
  far_ = near_ + near_size;
}

void MatchProbe::enter_until(std::size_t end) {
  if (!std::exchange(is_clear_, true)) std::fill(near_, far_ + (std::size_t{1} << far_bits_), 0);
  // With copies, which the compiler need not load again after each store.
  const auto enter = [block = block_.data(), end](std::uint32_t* table, unsigned bits,
                                                  unsigned length, std::size_t step,
                                                  std::size_t position) AIVF_INLINE_LAMBDA {
    for (; position < end; position += step) {
      const Hashed hashed(load<std::uint64_t>(block + position), length, bits);
      table[hashed.index] = hashed.entry(position);
    }
    return position;
  };
  near_end_ = enter(near_, near_bits_, near_length, near_step,
                    std::max(near_end_, end - std::min(end, near_reach)));
  far_end_ = enter(far_, far_bits_, far_length, far_step, far_end_);
}

bool MatchProbe::is_copy(const Sample& sample) {
  constexpr std::size_t least_length = Sample::window_size / 2;
  const auto [begin, end] = sample.windows().back();
  if (end + search_margin > block_.size()) return false;
  enter_until(begin);
  for (std::size_t position = begin; position + least_length <= end; ++position) {
    const Hashed far(load<std::uint64_t>(&block_[position]), far_length, far_bits_);
    const std::size_t candidate = far.candidate(far_[far.index]);
    if (candidate < position &&
        common_length(&block_[position], position - candidate, &block_[end]) >= least_length)
      return true;
  }
  return false;
}

float MatchProbe::copied_share(std::size_t begin, std::size_t end) {
  constexpr std::size_t spacing = 8192;
  const std::size_t places = (end - begin) / spacing;
  if (places == 0) return 0;
  enter_until(end - search_margin);
  const auto is_copied = [&](std::size_t position) {
    const Hashed far(load<std::uint64_t>(&block_[position]), far_length, far_bits_);
    const std::size_t other = far.candidate(far_[far.index]);
    return other != position && other < far_end_ - far_step &&
           std::memcmp(&block_[position], &block_[other], search_margin) == 0;
  };
  std::size_t copies = 0;
  for (std::size_t place = 0; place < places; ++place) {
    // Of so many positions in a copy, one has its twin in the table.
    const std::size_t first = begin + place * spacing;
    std::size_t position = first;
    while (position < first + far_step && !is_copied(position)) ++position;
    copies += position < first + far_step ? 1 : 0;
  }
  return static_cast<float>(copies) / static_cast<float>(places);
}

float MatchProbe::cost(const Sample& sample, float plain_cost) {
  const MatchWorth worth(std::max(plain_cost, least_literal_cost));
  const std::uint8_t* block = block_.data();
  Histogram literals{};
  int match_price = 0;
  std::size_t size = 0;
  for (const Sample::Window& window : sample.windows()) {
    const std::size_t search_end =
        std::min(window.end, block_.size() - std::min(block_.size(), search_margin));
    std::size_t anchor = window.begin;
    std::uint32_t latest = 0;
    if (window.begin < search_end) enter_until(window.begin);
    for (std::size_t position = window.begin; position < search_end; ++position) {
      const auto word = load<std::uint64_t>(block + position);
      const Hashed near(word, near_length, near_bits_);
      const Hashed far(word, far_length, far_bits_);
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
      match_price += toll + MatchWorth::price(match.offset, match.offset == latest, start - anchor);
      latest = match.offset;
      for (; anchor < start; ++anchor) ++literals[block[anchor]];
      anchor = start + match.length;
      position = anchor - 1;
    }
    for (; anchor < window.end; ++anchor) ++literals[block[anchor]];
    size += window.end - window.begin;
    // A window without matches speaks for the others, which saves most of the time on such data.
    if (match_price == 0) return plain_cost;
  }
  const float bits = sample_entropy_bits(sample.isa(), literals) +
                     static_cast<float>(match_price) / MatchWorth::unit;
  return bits / static_cast<float>(size);
}

}  // namespace aivf::detail
