#include "train/item_source.hpp"

#include <algorithm>

#include "plan/states/state_learner.hpp"
#include "train/token_codes.hpp"

namespace aivf::detail {
namespace {

/// Among the samples' symbols, the escape marks the end of an item.
constexpr std::uint8_t end_symbol = escape_symbol;

StateTable learn_table(Isa isa, Bytes symbols, unsigned most_states) {
  constexpr std::size_t most_symbols = std::size_t{1} << 20;
  constexpr unsigned rounds = 6;
  StateLearner learner;
  learner.begin(isa, {&symbols, 1}, count_bytes(isa, symbols));
  for (unsigned states = 1; states < most_states;) {
    states = std::min(states + (states + 1) / 2, most_states);
    learner.grow(states, most_symbols, rounds);
  }
  return learner.table();
}

/// Sets the row for the state that has every symbol: each leads where it does most often. Returns
/// the state in which items begin.
unsigned add_last_state(StateTable& table, Bytes symbols) {
  std::vector<std::array<std::uint32_t, max_states>> arrivals(256);
  std::uint8_t state = 0;
  for (const std::uint8_t symbol : symbols) ++arrivals[symbol][state = table[state][symbol]];
  auto& usual = table.emplace_back();
  for (unsigned symbol = 0; symbol < usual.size(); ++symbol)
    usual[symbol] = static_cast<std::uint8_t>(std::ranges::max_element(arrivals[symbol]) -
                                              arrivals[symbol].begin());
  return usual[end_symbol];
}

/// By state. A symbol goes through the escape where `known` has seen it less than `least` times.
std::vector<Histogram> count_symbols(const StateTable& table, unsigned start, Bytes symbols,
                                     const std::vector<Histogram>& known, unsigned least) {
  std::vector<Histogram> counts(table.size());
  std::size_t state = start;
  for (const std::uint8_t symbol : symbols) {
    if (symbol == end_symbol) {
      state = start;
      continue;
    }
    if (known[state][symbol] < least && state + 1 < table.size()) {
      ++counts[state][escape_symbol];
      state = table.size() - 1;
    }
    ++counts[state][symbol];
    state = table[state][symbol];
  }
  return counts;
}

std::vector<Alphabet> alphabets_of(const StateTable& table, unsigned start,
                                   const std::vector<Histogram>& counts, std::size_t symbols) {
  const auto last = static_cast<unsigned>(table.size() - 1);
  // States that were never reached are left out, and what would lead there goes to the last.
  std::vector<unsigned> order{start};
  for (unsigned state = 0; state <= last; ++state) {
    const bool is_used =
        std::any_of(counts[state].begin(), counts[state].end() - 1, std::identity());
    if (state != start && (is_used || state == last)) order.push_back(state);
  }
  const auto number_of = [&](unsigned state) {
    return static_cast<std::uint8_t>(std::find(order.begin(), order.end() - 1, state) -
                                     order.begin());
  };
  std::vector<Alphabet> states;
  for (const unsigned state : order) {
    Alphabet& alphabet = states.emplace_back();
    for (unsigned symbol = 0; symbol < symbols; ++symbol) {
      // Beside the escape, a state needs at least one symbol.
      const bool is_needed = state == last || (alphabet.empty() && symbol + 1 == symbols);
      if (counts[state][symbol] == 0 && !is_needed) continue;
      alphabet.push_back({counts[state][symbol] + (is_needed ? 1U : 0),
                          static_cast<std::uint8_t>(symbol), number_of(table[state][symbol])});
    }
    alphabet.push_back({counts[state][escape_symbol] + 1U, escape_symbol,
                        number_of(state == last ? start : last)});
  }
  return states;
}

}  // namespace

std::vector<Alphabet> learn_item_source(Isa isa, const std::vector<Meaning>& meanings,
                                        const std::vector<Token>& tokens, unsigned most_states) {
  const std::vector<TokenCode> codes = token_codes(meanings);
  ByteVector symbols(tokens.size());
  std::ranges::transform(tokens, symbols.begin(), [&](Token token) {
    return token == end_of_item ? end_symbol : codes[token].symbol;
  });
  StateTable table = most_states == 1 ? StateTable(1) : learn_table(isa, symbols, most_states - 1);
  const unsigned start = most_states == 1 ? 0 : add_last_state(table, symbols);
  // Escapes change where the source goes, and so what is rare.
  constexpr unsigned least_count = 3;
  std::vector<Histogram> counts(table.size());
  for (const unsigned least : {0U, least_count, least_count})
    counts = count_symbols(table, start, symbols, counts, least);
  return alphabets_of(table, start, counts, meanings.size());
}

}  // namespace aivf::detail
