// Cuts an item into phrases, and matches with its own earlier bytes.
#pragma once

#include <algorithm>
#include <cstdint>

#include "dictionary/vocabulary.hpp"
#include "train/phrase_finder.hpp"

namespace aivf::detail {

/// A kind above a value.
using Token = std::uint32_t;

constexpr Token token_of(TokenKind kind, std::size_t value) {
  return static_cast<Token>(static_cast<std::size_t>(kind) * token_values + value);
}

struct Matches {
  std::size_t count = 0;
  std::size_t bytes = 0;
};

class ItemParser {
 public:
  /// The bytes of working memory for an item.
  static constexpr std::size_t room_for(std::size_t size) {
    return 3 * size + 2 * table_size(size) + padding;
  }

  /// `item` has at most max_item_size bytes, and `room` is aligned.
  ItemParser(Bytes item, std::uint8_t* room)
      : size_(item.size()),
        earlier_(reinterpret_cast<std::uint16_t*>(room) + table_size(size_)),
        text_(reinterpret_cast<std::uint8_t*>(earlier_ + size_)) {
    copy_bytes(text_, item);
    std::memset(text_ + size_, 0, padding);
    auto* const latest = reinterpret_cast<std::uint16_t*>(room);
    std::fill_n(latest, table_size(size_), 0);
    const unsigned shift = 32 - floor_log2(table_size(size_));
    std::uint16_t* const earlier = earlier_;
    const std::uint8_t* const text = text_;
#pragma GCC unroll 4
    for (std::size_t at = 0; at < item.size(); ++at) {
      std::uint16_t& place = latest[load<std::uint32_t>(text + at) * 0x9e3779b1 >> shift];
      earlier[at] = place;
      place = static_cast<std::uint16_t>(at);
    }
  }

  /// Hands each token to `sink.put`. No search is made where `sink.expects(byte)`.
  template <class Sink>
  Matches parse(const PhraseFinder& finder, Sink& sink) const {
    const std::uint8_t* const text = text_;
    const std::uint16_t* const earlier = earlier_;
    const std::size_t size = size_;
    Matches matches;
    std::size_t distance = 1;
    for (std::size_t at = 0; at < size;) {
      if (sink.expects(text[at])) {
        sink.put(token_of(TokenKind::phrase, finder.of_byte(text[at++])));
        continue;
      }
      const std::size_t from = earlier[at];
      const std::size_t length = common_prefix(text + at, text + from, at == 0 ? 0 : size - at);
      const FoundPhrase phrase = finder.find(text + at, size - at);
      if (length < std::max(shortest_match, phrase.size + lead)) [[likely]] {
        sink.put(token_of(TokenKind::phrase, phrase.number));
        at += phrase.size;
        continue;
      }
      if (at - from != distance) {
        distance = at - from;
        sink.put(token_of(TokenKind::distance, distance - 1));
      }
      sink.put(token_of(TokenKind::length, length - 1));
      at += length;
      matches = {matches.count + 1, matches.bytes + length};
    }
    return matches;
  }

 private:
  static constexpr std::size_t shortest_match = 4;
  /// A match costs more than a phrase, so it must be so many bytes longer.
  static constexpr std::size_t lead = 2;
  static constexpr std::size_t padding = 2 * compared_bytes;
  static constexpr std::size_t table_size(std::size_t size) {
    return std::min<std::size_t>(std::bit_ceil(size + 256), 1 << 15);
  }

  std::size_t size_;
  std::uint16_t* earlier_;  ///< By position: the latest one before it with the same hash, or 0.
  std::uint8_t* text_;
};

}  // namespace aivf::detail
