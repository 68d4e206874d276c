// The samples as tokens, from which each stage of training takes its counts.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/fast_log.hpp"
#include "train/item_parser.hpp"

namespace aivf::detail {

using Items = std::span<const Bytes>;

/// Told the share of a step's work that is done. It may throw.
using Report = std::function<void(double)>;

/// Follows the tokens of each item.
constexpr Token end_of_item = token_kinds * token_values;

inline float bits_of(double count, double total) {
  return fast_log2(static_cast<float>(total / count));
}

/// A sink for ItemParser that searches everywhere.
struct TokenList {
  std::vector<Token> tokens;

  [[nodiscard]] static bool expects(std::uint8_t /*byte*/) { return false; }
  void put(Token token) { tokens.push_back(token); }
};

template <class List = TokenList>
std::vector<Token> parse_items(const PhraseFinder& finder, Items items, List list = {}) {
  Buffer memory;
  for (const Bytes item : items) {
    ItemParser(item, memory.reserve(ItemParser::room_for(item.size()))).parse(finder, list);
    list.put(end_of_item);
  }
  return std::move(list.tokens);
}

/// By token.
inline std::vector<std::uint32_t> count_tokens(const std::vector<Token>& tokens) {
  std::vector<std::uint32_t> counts(end_of_item + 1);
  for (const Token token : tokens) ++counts[token];
  return counts;
}

/// Calls `visit` with each phrase that the parser would take in the place of a longer `phrase`.
template <class Visit>
void for_each_part(const PhraseFinder& finder, Bytes phrase, const Visit& visit) {
  std::array<std::uint8_t, max_phrase_size + 2 * compared_bytes> text{};
  copy_bytes(text.data(), phrase.first(phrase.size() - 1));
  for (std::size_t at = 0; at < phrase.size();) {
    const FoundPhrase part = finder.find(&text[at], phrase.size() - std::max<std::size_t>(at, 1));
    text[phrase.size() - 1] = phrase.back();
    visit(part.number);
    at += part.size;
  }
}

}  // namespace aivf::detail
