#include "train/symbol_maker.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "train/phrase_groups.hpp"

namespace aivf::detail {
namespace {

/// Tokens of one kind, which are cut into runs of a power of two. The last run may be short.
struct List {
  TokenKind kind = TokenKind::phrase;
  std::vector<Token> tokens;
  std::vector<double> sums{0};       ///< Of the counts before each place.
  std::vector<std::uint8_t> runs{};  ///< The raw bits of each.
};

/// The runs that give the fewest bits, where each costs `toll` more.
void cut_into_runs(List& list, double total, double toll) {
  // Far from the start, runs begin only at round places, which saves most of the work.
  const std::size_t size = list.tokens.size();
  const auto grain_at = [](std::size_t place) { return std::bit_floor(place / 64 + 1); };
  std::vector<double> least(size + 1, std::numeric_limits<double>::infinity());
  std::vector<std::uint8_t> choice(size);
  least[size] = 0;
  for (std::size_t place = size; place-- > 0;) {
    if ((place & (grain_at(place) - 1)) != 0) continue;
    for (unsigned bits = 0; bits <= max_symbol_raw_bits; ++bits) {
      const std::size_t end = std::min(place + (std::size_t{1} << bits), size);
      const double count = list.sums[end] - list.sums[place];
      const double cost = toll + count * (bits + bits_of(count, total)) + least[end];
      if (cost < least[place]) {
        least[place] = cost;
        choice[place] = static_cast<std::uint8_t>(bits);
      }
      if (end == size) break;
    }
  }
  list.runs.clear();
  for (std::size_t place = 0; place < size; place += std::size_t{1} << choice[place])
    list.runs.push_back(choice[place]);
}

/// With the lowest toll that leaves few enough runs.
void cut_all(std::vector<List>& lists) {
  double total = 0;
  for (const List& list : lists) total += list.sums.back();
  const auto fits = [&](double toll) {
    std::size_t runs = 0;
    for (List& list : lists) {
      cut_into_runs(list, total, toll);
      runs += list.runs.size();
    }
    return runs <= escape_symbol;
  };
  double toll = 1;
  while (!fits(toll)) toll *= 1.25;
}

std::vector<List> lists_of(const Phrases& phrases, const std::vector<Token>& tokens) {
  constexpr std::size_t singles = 128;
  constexpr unsigned groups = 20;
  const std::vector<std::uint32_t> counts = count_tokens(tokens);
  std::vector<Token> used;
  for (Token phrase = 0; phrase < phrases.size(); ++phrase) {
    if (counts[phrase] > 0 || phrases[phrase].size() == 1) used.push_back(phrase);
  }
  std::ranges::stable_sort(used, std::greater(), [&](Token phrase) { return counts[phrase]; });

  std::vector<List> lists;
  for (std::size_t rank = 0; rank < singles; ++rank)
    lists.push_back({TokenKind::phrase, {used[rank]}});
  used.erase(used.begin(), used.begin() + singles);
  for (std::vector<Token>& group : group_phrases(phrases, tokens, used, groups))
    lists.push_back({TokenKind::phrase, std::move(group)});
  for (const TokenKind kind : {TokenKind::distance, TokenKind::length}) {
    List& list = lists.emplace_back(List{kind, std::vector<Token>(token_values)});
    std::iota(list.tokens.begin(), list.tokens.end(), token_of(kind, 0));
  }
  for (List& list : lists) {
    // What was never seen can still occur, and the nearer values the sooner.
    for (std::size_t place = 0; place < list.tokens.size(); ++place) {
      const double unseen =
          list.kind == TokenKind::phrase ? 0.5 : 8.0 / static_cast<double>(place + 16);
      list.sums.push_back(list.sums.back() + counts[list.tokens[place]] + unseen);
    }
  }
  return lists;
}

}  // namespace

Vocabulary make_symbols(const Phrases& phrases, std::vector<Token>& tokens) {
  std::vector<List> lists = lists_of(phrases, tokens);
  cut_all(lists);
  Vocabulary vocabulary;
  std::vector<Token> renumbered(phrases.size());
  for (List& list : lists) {
    std::span<Token> rest = list.tokens;
    for (const std::uint8_t bits : list.runs) {
      vocabulary.meanings.push_back({list.kind, bits});
      if (list.kind != TokenKind::phrase) continue;
      const std::span<Token> run = rest.first(std::min(rest.size(), std::size_t{1} << bits));
      rest = rest.subspan(run.size());
      // In this order they take less room when saved.
      std::ranges::stable_sort(run, [&](Token a, Token b) {
        return std::ranges::lexicographical_compare(phrases[a], phrases[b]);
      });
      for (std::size_t raw = 0; raw >> bits == 0; ++raw) {
        if (raw < run.size()) renumbered[run[raw]] = static_cast<Token>(vocabulary.phrases.size());
        vocabulary.phrases.add(raw < run.size() ? phrases[run[raw]] : Bytes{});
      }
    }
  }
  for (Token& token : tokens) token = token < token_values ? renumbered[token] : token;
  return vocabulary;
}

}  // namespace aivf::detail
