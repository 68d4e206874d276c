// What the symbols of a dictionary's code stand for.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"

namespace aivf::detail {

constexpr std::size_t max_phrases = std::size_t{1} << 16;
constexpr std::size_t max_phrase_size = 255;
constexpr unsigned max_symbol_raw_bits = 16;

/// It stands for nothing, and leads to the last state, which has every symbol.
constexpr std::uint8_t escape_symbol = 255;

enum class TokenKind : std::uint8_t {
  phrase,    ///< Append the phrase with this number.
  distance,  ///< From now on, copy from this many bytes back, and one more.
  length,    ///< Copy this many bytes, and one more.
};
constexpr unsigned token_kinds = 3;
/// Of each kind.
constexpr std::size_t token_values = std::size_t{1} << 16;

/// The symbols of a kind share out its values in order, and raw bits pick among those of one.
struct Meaning {
  TokenKind kind = TokenKind::phrase;
  std::uint8_t raw_bits = 0;
};

/// Strings of bytes, by number.
class Phrases {
 public:
  /// So many bytes may be read from the start of any phrase, and from the end of any.
  static constexpr std::size_t padding = 32;

  void add(Bytes phrase) {
    const std::size_t start = text_.size() - padding;
    places_.push_back(static_cast<std::uint32_t>(start << 8 | phrase.size()));
    text_.resize(text_.size() + phrase.size());
    copy_bytes(&text_[start], phrase);
  }

  [[nodiscard]] std::size_t size() const { return places_.size(); }
  [[nodiscard]] Bytes operator[](std::size_t number) const { return at(text(), places_[number]); }

  // For loops that keep the two pointers in registers.
  [[nodiscard]] const std::uint8_t* text() const { return text_.data(); }
  [[nodiscard]] const std::uint32_t* places() const { return places_.data(); }
  static Bytes at(const std::uint8_t* text, std::uint32_t place) {
    return {text + (place >> 8), place & 0xff};
  }

 private:
  ByteVector text_ = ByteVector(padding);
  std::vector<std::uint32_t> places_;
};

struct Vocabulary {
  std::vector<Meaning> meanings;  ///< By symbol, for all but the escape.
  Phrases phrases;
};

/// Calls `visit(symbol, meaning, first value)` for each symbol.
template <class Visit>
void for_each_meaning(const std::vector<Meaning>& meanings, const Visit& visit) {
  std::array<std::uint32_t, token_kinds> next{};
  for (unsigned symbol = 0; symbol < meanings.size(); ++symbol) {
    std::uint32_t& first = next[static_cast<unsigned>(meanings[symbol].kind)];
    visit(symbol, meanings[symbol], first);
    first += 1U << meanings[symbol].raw_bits;
  }
}

}  // namespace aivf::detail
