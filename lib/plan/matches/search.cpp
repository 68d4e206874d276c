#include "plan/matches/search.hpp"

#include "plan/estimate/entropy.hpp"

namespace aivf::detail {

MatchWorth MatchWorth::estimate(Isa isa, const SequenceWriter& writer, Bytes upcoming) {
  constexpr std::size_t sample_size = 2048;
  const auto bits_in = [isa](Bytes sample) {
    return entropy_of(isa, count_bytes(isa, sample)).sample_bits() /
           static_cast<float>(sample.size());
  };
  const auto ahead = [&](std::size_t size) {
    return bits_in(upcoming.first(std::min(size, upcoming.size())));
  };
  const Bytes literals = writer.written(lz_literals);
  // What matches leave over is less regular than the input, and a sample that is one long run
  // says nothing of what follows.
  if (literals.size() < sample_size / 8) return MatchWorth(std::max(ahead(sample_size), 2.0F));
  const float bits = bits_in(literals.last(std::min(sample_size, literals.size())));
  if (bits >= cheap_literal) return MatchWorth(bits);
  // The bytes of a match that is refused cost about what the input does, however cheap the few
  // literals between good matches were.
  constexpr float least_share_of_input = 0.8F;
  return MatchWorth(std::max({bits, least_share_of_input * ahead(sample_size / 4), 1.0F}));
}

}  // namespace aivf::detail
