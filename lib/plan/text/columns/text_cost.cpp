// What a sample of text would cost, with matches or without.
#include <algorithm>
#include <array>
#include <utility>

#include "base/bytes.hpp"
#include "plan/estimate/entropy.hpp"
#include "plan/text/columns/column_cost.hpp"

namespace aivf::detail {

float text_bits(Isa isa, Bytes text) {
  constexpr unsigned match_bits = 7;  // Besides its offset.
  constexpr unsigned table_bits = 10;
  constexpr std::size_t least_match = 4;
  std::array<std::uint32_t, 1U << table_bits> latest{};
  Histogram literals{};
  std::size_t bits = 0;
  std::size_t last_offset = 0;
  for (std::size_t at = 0; at < text.size();) {
    std::size_t length = 0;
    std::size_t offset = 0;
    if (at + least_match <= text.size()) {
      const std::uint32_t hash = load<std::uint32_t>(&text[at]) * 0x9e3779b1 >> (32 - table_bits);
      offset = at - std::exchange(latest[hash], static_cast<std::uint32_t>(at));
      while (offset > 0 && at + length < text.size() &&
             text[at + length] == text[at + length - offset])
        ++length;
    }
    if (length < least_match) {
      ++literals[text[at++]];
    } else {
      bits += match_bits + (std::exchange(last_offset, offset) == offset ? 0 : floor_log2(offset));
      at += length;
    }
  }
  return std::min(static_cast<float>(bits) + entropy_of(isa, literals).sample_bits(),
                  entropy_of(isa, count_bytes(isa, text)).sample_bits());
}

}  // namespace aivf::detail
