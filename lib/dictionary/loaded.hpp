// What a Dictionary holds.
#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "dictionary/file.hpp"
#include "dictionary/word_table.hpp"

namespace aivf::detail {

struct EncodingTables;

struct LoadedDictionary : DictionaryFile {
  explicit LoadedDictionary(Bytes bytes);
  static const LoadedDictionary& of(const Dictionary& dictionary) { return *dictionary.loaded_; }

  [[nodiscard]] std::uint32_t id() const { return static_cast<std::uint32_t>(hash); }

  /// A symbol's meaning, as the decoder wants it.
  struct Action {
    std::uint32_t first = 0;
    std::uint16_t mask = 0;
    std::uint8_t raw_bits = 0;
    TokenKind kind = TokenKind::phrase;
  };

  ByteVector saved;
  WordTable words;
  std::array<Action, 256> actions;
  /// Those of the phrases, and then of an empty one for the escape.
  std::vector<std::uint32_t> places;

  /// The first encoder makes these, so that a program that only decodes does not pay for them.
  mutable std::mutex encoding_mutex;
  mutable std::shared_ptr<const EncodingTables> encoding;
};

}  // namespace aivf::detail
