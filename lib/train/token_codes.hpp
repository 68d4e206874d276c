// Which symbol and raw bits stand for each token, and where the parser need not search.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "code/parameters.hpp"
#include "train/item_parser.hpp"

namespace aivf::detail {

struct TokenCode {
  std::uint8_t symbol = escape_symbol;  ///< The escape, if no symbol stands for the token.
  std::uint8_t raw_bits = 0;
  std::uint16_t raw = 0;
};

/// By token.
std::vector<TokenCode> token_codes(const std::vector<Meaning>& meanings);

/// A state as an encoder sees it.
struct StateRow {
  static constexpr std::uint8_t absent = 255;

  std::array<std::uint8_t, 256> next;  ///< By symbol.
  std::array<std::uint8_t, 256> rank;  ///< By symbol; the encoder fills it in.
  /// By byte. In a run of digits or of a hash, a phrase that fits by chance costs more than its
  /// bytes, and the search for it takes most of the time.
  std::array<bool, 256> expects;
};

std::vector<StateRow> state_rows(const std::vector<Alphabet>& states, LevelScale scale,
                                 const Vocabulary& vocabulary);

}  // namespace aivf::detail
