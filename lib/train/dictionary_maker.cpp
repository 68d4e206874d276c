#include "train/dictionary_maker.hpp"

#include "aivf/stream.hpp"
#include "dictionary/file.hpp"
#include "train/item_source.hpp"
#include "train/phrase_learner.hpp"
#include "train/symbol_maker.hpp"
#include "train/token_codes.hpp"

namespace aivf::detail {
namespace {

/// A sink for ItemParser that searches just where an encoder would.
struct GuidedTokenList : TokenList {
  std::vector<TokenCode> codes;
  std::vector<StateRow> rows;
  std::size_t state = 0;

  [[nodiscard]] bool expects(std::uint8_t byte) const { return rows[state].expects[byte]; }
  void put(Token token) {
    tokens.push_back(token);
    if (token == end_of_item) {
      state = 0;
      return;
    }
    const std::uint8_t symbol = codes[token].symbol;
    state = (rows[state].next[symbol] == StateRow::absent ? rows.back() : rows[state]).next[symbol];
  }
};

/// A phrase was chosen because the samples have it, so new items will have it less often, and its
/// parts more. Breaking up one of its uses makes the tokens look like theirs.
std::vector<Token> as_in_new_items(const PhraseFinder& finder, const Phrases& phrases,
                                   const std::vector<Token>& tokens) {
  const std::vector<std::uint32_t> counts = count_tokens(tokens);
  std::vector<std::uint32_t> seen(phrases.size());
  std::vector<Token> thinned;
  thinned.reserve(tokens.size() + 4 * phrases.size());
  for (const Token token : tokens) {
    const bool has_parts = token < token_values && phrases[token].size() > 1 && counts[token] > 1;
    if (has_parts && seen[token]++ == token % counts[token]) {
      for_each_part(finder, phrases[token],
                    [&](std::size_t part) { thinned.push_back(static_cast<Token>(part)); });
    } else {
      thinned.push_back(token);
    }
  }
  return thinned;
}

struct Symbols {
  Vocabulary vocabulary;
  std::vector<Token> tokens;
};

template <class List>
Symbols symbols_for(const Phrases& phrases, Items items, List list) {
  const PhraseFinder finder(phrases);
  std::vector<Token> tokens =
      as_in_new_items(finder, phrases, parse_items(finder, items, std::move(list)));
  return {make_symbols(phrases, tokens), std::move(tokens)};
}

/// What the samples would take, and a toll for each count that may be only their noise.
double bits_with(const std::vector<Alphabet>& source, const ItemCode& design) {
  constexpr double bits_a_count = 4;
  double symbols = 0;
  for (const Alphabet& alphabet : source) {
    for (const Letter& letter : alphabet) symbols += static_cast<double>(letter.level);
  }
  return symbols / design.expected_length * state_codeword_bits +
         bits_a_count * design.code.shape().symbol_count();
}

ByteVector pack_phrases(const Phrases& phrases) {
  ByteVector packed;
  for (const ByteVector& column : phrase_columns(phrases))
    append_bytes(packed, compress(column, {.level = 9, .checksum = false, .format = 2}));
  return packed;
}

class Maker {
 public:
  Maker(Items items, const TrainOptions& options, bool is_trial, const Report& report)
      : items_(items), options_(options), is_trial_(is_trial), report_(report) {
    constexpr std::size_t bytes_a_tree = 128;
    constexpr unsigned least_trees_a_state = 4;
    trees_ = std::min<std::size_t>(max_trees, options.size / bytes_a_tree);
    most_states_ =
        std::min(options.states > 0 ? options.states : max_states, trees_ / least_trees_a_state);
    if (options.solver != Solver::ellipsoid) return;
    // Its cuts grow with the square of the trees, and so does the time of each.
    trees_ = std::min(trees_, 64U);
    most_states_ = std::min(most_states_, 8U);
  }

  MadeDictionary make() {
    // The notes are not known yet. A code takes a quarter of a small dictionary.
    constexpr std::size_t notes_size = 64;
    const std::size_t room = options_.size - std::min<std::size_t>(options_.size / 4, 14 << 10);
    const Phrases learnt = learn_phrases(items_, room, [&](double share) { advance(0.6 * share); });
    for (std::size_t count = learnt.size();;) {
      Phrases phrases;
      for (std::size_t number = 0; number < count; ++number) phrases.add(learnt[number]);
      MadeDictionary made = make_from(phrases);
      const std::size_t size = made.saved({}).size() + notes_size;
      if (size <= options_.size) return made;
      // The last phrases are the cheapest to lose, but take as much room as any.
      const std::size_t surplus = count * (size - options_.size) / made.packed_phrases.size();
      if (count == single_bytes) most_states_ = (most_states_ + 1) / 2;
      count -= std::min(count - single_bytes, surplus + count / 16);
    }
  }

 private:
  static constexpr std::size_t single_bytes = 256;
  static constexpr unsigned usual_states = 16;

  void advance(double share) { report_(share_ = std::max(share_, share)); }

  /// The first states tell the parser where not to search, and the symbols are then made again.
  Symbols fit_symbols(const Phrases& phrases) {
    const Symbols first = symbols_for(phrases, items_, TokenList{});
    const std::vector<Meaning>& meanings = first.vocabulary.meanings;
    const auto source =
        learn_item_source(isa_, meanings, first.tokens, std::min(2 * usual_states, most_states_));
    advance(0.7);
    return symbols_for(
        first.vocabulary.phrases, items_,
        GuidedTokenList{
            {}, token_codes(meanings), state_rows(source, LevelScale::plain, first.vocabulary)});
  }

  ItemCode design(const std::vector<Alphabet>& source, Solver solver) {
    return design_item_code(isa_, source, trees_, solver,
                            [this](double share) { advance(0.75 + share / 4); });
  }

  /// More states predict better but have fewer trees each, so they are added while that pays.
  MadeDictionary make_from(const Phrases& phrases) {
    auto [vocabulary, tokens] = fit_symbols(phrases);
    const bool by_ellipsoid = options_.solver == Solver::ellipsoid;
    std::vector<Alphabet> best_source;
    std::optional<ItemCode> best;
    for (unsigned states = usual_states;; states += states / 2) {
      auto source =
          learn_item_source(isa_, vocabulary.meanings, tokens, std::min(states, most_states_));
      ItemCode code = design(source, by_ellipsoid ? Solver::automatic : options_.solver);
      if (best && bits_with(source, code) >= bits_with(best_source, *best)) break;
      best_source = std::move(source);
      best = std::move(code);
      if (states >= most_states_) break;
    }
    if (by_ellipsoid && !is_trial_) best = design(best_source, Solver::ellipsoid);
    ByteVector packed = pack_phrases(vocabulary.phrases);
    return {std::move(vocabulary), std::move(packed), std::move(best.value())};
  }

  Items items_;
  const TrainOptions& options_;
  bool is_trial_;
  const Report& report_;
  Isa isa_ = select_isa();
  unsigned trees_;
  unsigned most_states_;
  double share_ = 0;
};

}  // namespace

ByteVector MadeDictionary::saved(DictionaryInfo notes) const {
  notes.solver = design.solver;
  notes.expected_length = design.expected_length;
  notes.upper_bound = design.upper_bound;
  return write_dictionary_file(notes, vocabulary, design.code, packed_phrases);
}

MadeDictionary make_dictionary(Items items, const TrainOptions& options, bool is_trial,
                               const Report& report) {
  return Maker(items, options, is_trial, report).make();
}

}  // namespace aivf::detail
