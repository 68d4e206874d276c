#include "train/dictionary_maker.hpp"

#include <cmath>

#include "aivf/stream.hpp"
#include "code/definition.hpp"
#include "design/designer.hpp"
#include "dictionary/file.hpp"
#include "plan/codes/tree_rule.hpp"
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
/// parts more. This makes the tokens look like theirs.
std::vector<Token> as_in_new_items(const PhraseFinder& finder, const Phrases& phrases,
                                   const std::vector<Token>& tokens) {
  const std::vector<std::uint32_t> counts = count_tokens(tokens);
  std::vector<std::uint32_t> seen(phrases.size());
  std::vector<Token> thinned;
  for (const Token token : tokens) {
    if (token < token_values && phrases[token].size() > 1 && counts[token] > 1 &&
        seen[token]++ == token % counts[token]) {
      for_each_part(finder, phrases[token],
                    [&](std::size_t part) { thinned.push_back(static_cast<Token>(part)); });
    } else {
      thinned.push_back(token);
    }
  }
  return thinned;
}

struct Model {
  Vocabulary vocabulary;
  std::vector<Alphabet> states;
};

Model fit_model(Isa isa, const Phrases& phrases, Items items, unsigned states) {
  Model model{{{}, phrases}, {}};
  for (unsigned pass = 0; pass < 2; ++pass) {
    const Phrases& present = model.vocabulary.phrases;
    const PhraseFinder finder(present);
    std::vector<Token> tokens =
        pass == 0 ? parse_items(finder, items)
                  : parse_items(finder, items,
                                GuidedTokenList{
                                    {},
                                    token_codes(model.vocabulary.meanings),
                                    state_rows(model.states, LevelScale::plain, model.vocabulary)});
    tokens = as_in_new_items(finder, present, tokens);
    model.vocabulary = make_symbols(present, tokens);
    model.states = learn_item_source(isa, model.vocabulary.meanings, tokens, states);
  }
  return model;
}

ByteVector pack_phrases(const Phrases& phrases) {
  ByteVector packed;
  for (const ByteVector& column : phrase_columns(phrases))
    append_bytes(packed, compress(column, {.level = 9, .checksum = false}));
  return packed;
}

MadeDictionary finish(Isa isa, Model model, unsigned most_trees, Solver solver,
                      const Report& report) {
  CodeParameters parameters{.scale = LevelScale::squared, .states = model.states};
  for (Alphabet& alphabet : parameters.states) {
    for (Letter& letter : alphabet)
      letter.level = std::lround(std::sqrt(static_cast<double>(letter.level)));
  }
  Code code(std::move(parameters));
  limit_trees(code, most_trees);
  std::vector<std::uint64_t> weights;
  for (const Alphabet& alphabet : model.states) {
    for (std::size_t rank = 0; rank < alphabet.size(); ++rank) {
      const std::uint8_t symbol = code.symbols_by_leaf()[weights.size()];
      weights.push_back(std::ranges::lower_bound(alphabet, symbol, {}, &Letter::symbol)->level);
    }
  }
  DesignSettings settings{.solver = solver, .types = {}, .insist = true, .isa = isa};
  settings.progress = [&](const DesignProgress&) {
    report(0);
    return true;
  };
  for (unsigned type = 0; type < code.shape().type_count(); ++type) {
    if (code.has_tree(type)) settings.types.push_back(type);
  }
  const DesignedTrees trees = design_trees(code.shape(), weights, settings);
  code.store_splits([&](unsigned type, unsigned budget) { return trees.splits.get(type, budget); });
  ByteVector packed = pack_phrases(model.vocabulary.phrases);
  return {trees.solver,    trees.expected_length, trees.upper_bound, std::move(model.vocabulary),
          std::move(code), std::move(packed)};
}

}  // namespace

ByteVector MadeDictionary::saved(DictionaryInfo notes) const {
  notes.solver = solver;
  notes.expected_length = expected_length;
  notes.upper_bound = upper_bound;
  return write_dictionary_file(notes, vocabulary, code, packed_phrases);
}

MadeDictionary make_dictionary(Items items, const TrainOptions& options, bool is_trial,
                               const Report& report) {
  constexpr std::size_t room_for_notes = 64;
  const Isa isa = select_isa();
  const Solver solver =
      is_trial && options.solver == Solver::ellipsoid ? Solver::automatic : options.solver;
  const Phrases learnt =
      learn_phrases(items, options.size * 0.8, [&](double share) { report(0.6 * share); });
  unsigned states =
      std::min<std::size_t>(options.states > 0 ? options.states : 64, options.size >> 10);
  for (std::size_t count = learnt.size();; count = 256 + (count - 256) * 3 / 4) {
    Phrases phrases;
    for (std::size_t number = 0; number < count; ++number) phrases.add(learnt[number]);
    MadeDictionary made = finish(isa, fit_model(isa, phrases, items, states),
                                 std::min<std::size_t>(max_trees, options.size / 128), solver,
                                 [&](double) { report(0.9); });
    if (made.saved({}).size() + room_for_notes <= options.size) return made;
    if (count == 256) states = (states + 1) / 2;
  }
}

}  // namespace aivf::detail
