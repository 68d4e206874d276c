#include "plan/matches/rivals.hpp"

#include <algorithm>
#include <vector>

#include "plan/estimate/entropy.hpp"

namespace aivf::detail {
namespace {

/// The sequences of ordinary data take 12 to 25 bits each, without their literals.
constexpr float most_regular_bits = 7;
/// Fewer sequences than this cost too little to matter.
constexpr std::size_t least_sequences = 256;
constexpr std::size_t least_part_size = std::size_t{16} << 10;
constexpr std::size_t longest_sample = std::size_t{32} << 10;

}  // namespace

LzStreams Rivals::best_for(Bytes part, const LzStreams& own, Buffer& memory) {
  if (part.size() < least_part_size) return own;
  const bool tries_all = own.symbols[lz_tokens].size() >= least_sequences &&
                         (is_regular(own) || has_regular_sample(part));
  if (!tries_all && level_ <= highest_lazy_level) return own;
  const int highest = tries_all ? level_ - 1 : highest_lazy_level;
  LzStreams best = own;
  float least_bits = coded_bits(own);
  for (int level = tries_all ? 1 : highest; level <= highest; ++level) {
    const std::unique_ptr<MatchParser> parser = MatchParser::without_rivals(isa_, level);
    const LzStreams streams = parser->parse_alone(part, spare_memory_);
    const float bits = coded_bits(streams);
    if (bits >= least_bits) continue;
    least_bits = bits;
    best = streams;
    std::swap(memory, spare_memory_);
  }
  return best;
}

bool Rivals::is_regular(const LzStreams& streams) const {
  const std::size_t sequences = streams.symbols[lz_tokens].size();
  float bits = 8 * static_cast<float>(streams.offset_bits.size());
  for (const Bytes symbols : std::span(streams.symbols).subspan(lz_tokens))
    bits += entropy_bits(isa_, count_bytes(isa_, symbols));
  return sequences >= least_sequences && bits < most_regular_bits * static_cast<float>(sequences);
}

/// The level's own parse may have missed the rhythm altogether.
bool Rivals::has_regular_sample(Bytes part) {
  if (!sampler_) sampler_ = MatchParser::without_rivals(isa_, default_parser);
  return is_regular(sampler_->parse_alone(
      part.subspan(part.size() / 2, std::min(part.size() / 4, longest_sample)), spare_memory_));
}

float Rivals::coded_bits(const LzStreams& streams) {
  float bits = 8 * static_cast<float>(streams.offset_bits.size());
  for (const Bytes symbols : streams.symbols)
    bits += weigher_.bits(isa_, Weighing::learnt, &level_of(level_), symbols);
  return bits;
}

}  // namespace aivf::detail
