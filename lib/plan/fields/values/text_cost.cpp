#include "plan/fields/values/text_cost.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "plan/estimate/entropy.hpp"

namespace aivf::detail {
namespace {

/// The symbols of some parts with matches.
class Tally {
 public:
  void add(const LzStreams& streams) {
    for (unsigned kind = 0; kind < lz_stream_count; ++kind) {
      for (const std::uint8_t symbol : streams.symbols[kind]) ++counts_[kind][symbol];
    }
    offset_bytes_ += streams.offset_bits.size();
  }

  [[nodiscard]] float bits(Isa isa) const {
    auto total = static_cast<float>(8 * offset_bytes_);
    for (const Histogram& counts : counts_) total += sample_entropy_bits(isa, counts);
    return total;
  }

 private:
  std::array<Histogram, lz_stream_count> counts_{};
  std::size_t offset_bytes_ = 0;
};

}  // namespace

float TextCost::bits(Bytes text, std::size_t begin, float discount) {
  Tally tally;
  parser_->begin_block(text);
  tally.add(parser_->parse_part(begin, text.size(), sequence_memory_));
  return std::min(discount * tally.bits(isa_),
                  sample_entropy_bits(isa_, count_bytes(isa_, text.subspan(begin))));
}

TextCost::Sampled TextCost::sampled(Bytes text, std::size_t begin) {
  constexpr std::size_t windows = 4;
  const std::size_t stretch = (text.size() - begin) / windows;
  const std::size_t window = std::min(stretch, std::max<std::size_t>(stretch / 128, 2048));
  // The start of a window only fills the parser's tables.
  const std::size_t lead = window / 4;
  const auto bits_per_byte = [&](bool with_history) {
    Tally tally;
    if (with_history) parser_->begin_block(text);
    for (std::size_t i = 0; i < windows; ++i) {
      std::size_t start = begin + i * stretch + (stretch - window) / 2;
      if (!with_history) parser_->begin_block(text.subspan(std::exchange(start, 0), window));
      parser_->parse_part(start, start + lead, sequence_memory_);
      tally.add(parser_->parse_part(start + lead, start + window, sequence_memory_));
    }
    return tally.bits(isa_) / static_cast<float>(windows * (window - lead));
  };
  return {bits_per_byte(false), bits_per_byte(true)};
}

}  // namespace aivf::detail
