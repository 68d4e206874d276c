// The table-driven kernels against the reference parser.
#include <doctest/doctest.h>

#include <cmath>
#include <map>
#include <set>

#include "base/bits.hpp"
#include "code/definition.hpp"
#include "container/format.hpp"
#include "design/designer.hpp"
#include "kernels/decode/decode.hpp"
#include "kernels/decode/even_decoder.hpp"
#include "kernels/encode/encode.hpp"
#include "kernels/encode/reference_parser.hpp"
#include "kernels/raw_bits.hpp"
#include "plan/codes/even_weights.hpp"
#include "plan/codes/tree_rule.hpp"
#include "samples.hpp"

using namespace aivf;
using namespace aivf::detail;
using namespace samples;

namespace {

constexpr std::size_t plenty = std::size_t{1} << 30;

/// From flat to very skewed, over scattered symbols.
Alphabet random_alphabet(Random& random, std::size_t symbol_limit, std::size_t most_symbols,
                         std::size_t states) {
  const std::size_t symbols = 2 + below(random, std::min(symbol_limit, most_symbols) - 1);
  const double decay = std::array{1.0, 0.97, 0.8, 0.5, 0.2, 0.1, 0.03}[below(random, 7)];
  std::map<std::uint8_t, std::uint64_t> levels;
  for (double weight = 1e9; levels.size() < symbols;) {
    if (levels.emplace(below(random, symbol_limit), 1 + weight).second) weight *= decay;
  }
  Alphabet alphabet;
  for (const auto& [symbol, level] : levels)
    alphabet.push_back({level, symbol, static_cast<std::uint8_t>(below(random, states))});
  // Every state leads back to the first, so the source has one long run.
  alphabet[below(random, symbols)].next_state = 0;
  return alphabet;
}

Code random_code(Random& random, unsigned bits, std::size_t most_symbols, std::size_t states = 1) {
  CodeParameters parameters;
  parameters.bits = bits;
  parameters.raw_bits = below(random, 3) == 0 ? 1 + below(random, max_raw_bits) : 0;
  parameters.shape = below(random, 2) == 0 ? ShapeKind::ladder : ShapeKind::huffman;
  while (parameters.states.size() < states) {
    parameters.states.push_back(
        random_alphabet(random, 256 >> parameters.raw_bits, most_symbols, states));
  }
  Code code(parameters);
  if (states > 1) limit_trees(code, 1 + below(random, max_trees));
  return code;
}

/// Bytes from the code's own source or, if `flat`, with each state's symbols equally likely.
Data draw_from(Random& random, const Code& code, std::size_t size, bool flat = false) {
  Data bytes;
  for (unsigned state = 0; bytes.size() < size;) {
    const Alphabet& alphabet = code.parameters().states[state];
    const auto weight = [&](const Letter& letter) {
      return flat ? 1 : weight_of(code.parameters().scale, letter.level);
    };
    const Letter* letter = alphabet.data();
    for (std::uint64_t point =
             below(random, flat ? alphabet.size() : code.weight(code.shape().root(state)));
         point >= weight(*letter); ++letter) {
      point -= weight(*letter);
    }
    bytes.push_back(letter->symbol << code.raw_bits() | below(random, 1U << code.raw_bits()));
    state = letter->next_state;
  }
  return bytes;
}

const Letter& letter_of(const Code& code, unsigned state, std::uint8_t symbol) {
  return *std::ranges::find(code.parameters().states[state], symbol, &Letter::symbol);
}

std::vector<std::uint64_t> leaf_weights(const Code& code) {
  std::vector<std::uint64_t> weights;
  for (unsigned state = 0; state < code.shape().state_count(); ++state) {
    while (weights.size() < code.shape().first_leaf(state + 1))
      weights.push_back(letter_of(code, state, code.symbols_by_leaf()[weights.size()]).level);
  }
  return weights;
}

Splits splits_of(const Code& code) {
  Splits splits(code.shape().type_count(), code.size());
  visit_splits(code.shape(), code.size(), [&](unsigned type, unsigned budget) {
    splits.set(type, budget, code.split(type, budget));
    return code.split(type, budget);
  });
  return splits;
}

Code reread(const Code& code) { return read_definition(write_definition(code), format_version); }

/// Returns the expected length. The code goes through its definition, as it does in a stream.
double store_optimal_trees(Code& code, unsigned max_trees) {
  DesignSettings settings;
  settings.size = code.size();
  settings.max_trees = max_trees;
  settings.isa = select_isa();
  for (unsigned type = 0; code.parameters().tree_rule && type < code.shape().type_count(); ++type) {
    if (code.has_tree(type)) settings.types.push_back(type);
  }
  const DesignedTrees trees = design_trees(code.shape(), leaf_weights(code), settings);
  code.store_splits([&](unsigned type, unsigned budget) { return trees.splits.get(type, budget); });
  code = reread(code);
  return trees.expected_length;
}

Data reference_codewords(const Code& code, const Data& bytes) {
  std::vector<unsigned> ranks;
  unsigned state = 0;
  for (const std::uint8_t byte : bytes) {
    const Letter& letter = letter_of(code, state, byte >> code.raw_bits());
    const auto by_rank = std::span(code.symbols_by_leaf()).subspan(code.shape().first_leaf(state));
    ranks.push_back(std::ranges::find(by_rank, letter.symbol) - by_rank.begin());
    state = letter.next_state;
  }
  Data packed;
  BitWriter writer(packed);
  for (const ParsedWord& word : reference_parse(code.shape(), splits_of(code), ranks))
    writer.put(word.codeword, code.bits());
  writer.finish();
  return packed;
}

struct Coded {
  Data bytes;
  std::size_t codewords = 0;
  bool operator==(const Coded&) const = default;
};

/// `volume` decides between walking, a table of symbols and a table of pairs.
std::vector<Coded> encode(Isa isa, const Code& code, std::size_t volume,
                          const std::vector<Data>& slices) {
  std::vector<Data> rooms;
  std::vector<EncodeTask> tasks;
  for (const Data& slice : slices)
    tasks.push_back({slice, rooms.emplace_back(slice.size() * 64 + 400)});
  Buffer memory;
  Buffer lane_memory;
  Encoder(isa, code, volume, memory).encode(tasks, lane_memory);
  std::vector<Coded> coded;
  for (const EncodeTask& task : tasks) {
    const std::uint8_t* start = task.room.data();
    const std::size_t size =
        raw_bits_size(task.input.size(), code.raw_bits()) + code.packed_size(task.codewords);
    coded.push_back({{start, start + size}, task.codewords});
  }
  return coded;
}

std::vector<Data> decode(Isa isa, const Code& code, const std::optional<DecodeTable>& table,
                         const std::vector<Coded>& coded, const std::vector<Data>& like) {
  std::vector<Data> outputs;
  std::vector<DecodeTask> tasks;
  for (std::size_t i = 0; i < coded.size(); ++i) {
    tasks.push_back(
        {coded[i].bytes.data(), coded[i].codewords, outputs.emplace_back(like[i].size())});
    if (!table) decode_by_walking(isa, code, tasks.back());
  }
  Buffer lane_memory;
  if (table) decode_with_table(isa, code, *table, tasks, lane_memory);
  return outputs;
}

/// Each a row's width, and whether some words are longer.
using RowKinds = std::set<std::pair<unsigned, bool>>;

void check_kernels(Random& random, const Code& code, RowKinds& row_kinds) {
  // More slices than lanes, with lengths around a round, a pair and a group of raw bits.
  std::vector<Data> slices;
  for (const std::size_t size : {1, 2, 255, 3, 1023, 256, 1024, 257, 1025, 2049})
    slices.push_back(draw_from(random, code, size));
  // Rare symbols in a row end more codewords than a step can hold.
  slices.push_back(draw_from(random, code, 100, true));

  const std::vector<Coded> walked = encode(Isa::portable, code, 0, slices);
  for (const std::size_t i : {0, 1, 2, 10}) {
    const Data& bytes = walked[i].bytes;
    const std::size_t raw_size = raw_bits_size(slices[i].size(), code.raw_bits());
    CHECK((Data(bytes.data() + raw_size, bytes.data() + bytes.size()) ==
           reference_codewords(code, slices[i])));
  }
  CHECK((decode(Isa::portable, code, std::nullopt, walked, slices) == slices));
  for (const Isa isa : supported_isas()) {
    CAPTURE(isa_name(isa));
    CHECK((encode(isa, code, code.cells() / 8, slices) == walked));
    CHECK((encode(isa, code, plenty, slices) == walked));
    Buffer memory;
    // Random codewords, which a good code's resemble.
    static const Data noise = uniform(random, 300000);
    const DecodeTask typical{noise.data(), noise.size() / 2, {}};
    const auto table = build_decode_table(isa, code, plenty, memory, {&typical, 1});
    if (!table) continue;
    row_kinds.emplace(table->row_width, table->has_long_words());
    CHECK(memory.capacity_with(0) <= Buffer().capacity_with(decode_table_bound(code, plenty)));
    CHECK((decode(isa, code, table, walked, slices) == slices));
  }
}

}  // namespace

TEST_CASE("the paper's sample sequence parses into its five words") {
  const std::vector<std::uint64_t> weights{6, 3, 1};
  const Shape ladder = Shape::ladder(3);
  DesignSettings settings;
  settings.size = 7;
  const std::vector<unsigned> source{1, 0, 0, 0, 1, 0, 0, 2, 0, 2};
  const auto parse =
      reference_parse(ladder, design_trees(ladder, weights, settings).splits, source);
  const std::vector<std::vector<unsigned>> words{{1, 0}, {0, 0}, {1, 0, 0}, {2, 0}, {2}};
  const std::vector<unsigned> trees{0, 0, 1, 1, 0};
  REQUIRE(parse.size() == words.size());
  for (std::size_t i = 0; i < words.size(); ++i) {
    CHECK(parse[i].ranks == words[i]);
    CHECK(parse[i].tree == trees[i]);
  }
}

TEST_CASE("every kernel agrees with the reference parser") {
  Random random(1);
  RowKinds row_kinds;
  for (unsigned trial = 0; trial < 150; ++trial) {
    CAPTURE(trial);
    const unsigned bits = trial % 2 == 0 ? 8 : min_codeword_bits + trial / 2 % 9;
    Code code = random_code(random, bits, bits > 9 || trial % 3 == 0 ? 14 : 256);
    if (bits <= 9 && trial % 4 >= 2) {
      const bool restrict_trees = trial % 8 >= 6 && code.shape().symbol_count() <= code.size();
      store_optimal_trees(code, restrict_trees ? 1 + below(random, 3) : 0);
    }
    check_kernels(random, code, row_kinds);
  }
  for (const unsigned width : {4, 8, 16, 32}) CHECK(row_kinds.contains({width, false}));
  CHECK(row_kinds.contains({32, true}));
}

TEST_CASE("every kernel agrees with the reference parser on codes with states") {
  Random random(4);
  RowKinds row_kinds;
  for (unsigned trial = 0; trial < 60; ++trial) {
    CAPTURE(trial);
    const std::size_t states = trial == 0 ? max_states : 2 + below(random, 14);
    Code code = reread(random_code(random, 8, std::array{256, 4, 40}[trial % 3], states));
    if (trial % 2 == 1) store_optimal_trees(code, 0);
    check_kernels(random, code, row_kinds);
  }
  CHECK(row_kinds.contains({32, true}));
}

TEST_CASE("rare long words leave the rows narrow") {
  Random random(5);
  RowKinds row_kinds;
  for (const unsigned symbols : {100, 20, 8}) {
    CAPTURE(symbols);
    // States whose first symbol has a share of 1/100, 1/3 or 2/3, and one of long runs that only
    // their rarest symbol leads to.
    constexpr unsigned states = 40;
    CodeParameters parameters{.states = std::vector<Alphabet>(states)};
    for (Alphabet& alphabet : parameters.states) {
      for (unsigned symbol = 0; symbol < symbols; ++symbol) {
        alphabet.push_back({1000 + below(random, 100), static_cast<std::uint8_t>(symbol),
                            static_cast<std::uint8_t>(1 + below(random, states - 1))});
      }
      alphabet.front().level *= symbols == 100 ? 1 : symbols == 20 ? 12 : 14;
      alphabet.back() = {1, alphabet.back().symbol, 0};
    }
    parameters.states[0] = {{200, 0, 0}, {1, 1, 1}};
    Code code(parameters);
    limit_trees(code, max_trees);
    check_kernels(random, code, row_kinds);
  }
  for (const unsigned width : {4, 8}) CHECK(row_kinds.contains({width, true}));
}

TEST_CASE("a table that fits with wide rows is never given up for narrow ones") {
  Random random(7);
  Alphabet alphabet;
  for (unsigned symbol = 0; symbol < 256; ++symbol)
    alphabet.push_back(
        {symbol == 0 ? 25000 : 100 + below(random, 9), static_cast<std::uint8_t>(symbol)});
  const Code code({.bits = 12, .shape = ShapeKind::ladder, .states = {alphabet}});
  const Data noise = uniform(random, 300000);
  const DecodeTask typical{noise.data(), noise.size() / 2, {}};
  Buffer memory;
  REQUIRE(build_decode_table(select_isa(), code, plenty, memory));
  CHECK(build_decode_table(select_isa(), code, plenty, memory, {&typical, 1}));
}

TEST_CASE("the kernels for even codes agree with the general ones") {
  Random random(6);
  for (unsigned trial = 0; trial < 40; ++trial) {
    CAPTURE(trial);
    std::vector<Code> codes;
    while (codes.size() < 3) {
      const Code source = random_code(random, 8, trial % 2 == 0 ? 256 : 30);
      Histogram weights{};
      for (const Letter& letter : source.parameters().states[0])
        weights[letter.symbol] = 1 + letter.level / 300000;
      make_weights_even(weights);
      CodeParameters parameters{even_codeword_bits, source.raw_bits(), ShapeKind::huffman,
                                LevelScale::powers_of_two, source.parameters().states};
      for (Letter& letter : parameters.states[0])
        letter.level = std::bit_width(weights[letter.symbol]);
      // Paths far longer than the table has, on either side.
      if (codes.size() == 1 && trial % 2 == 1) {
        Alphabet& letters = parameters.states[0];
        for (std::size_t i = 0; i < letters.size(); ++i)
          letters[i].level = std::max<std::size_t>(i, 1);
        if (trial % 4 == 1) parameters.shape = ShapeKind::ladder;
      }
      REQUIRE(codes.emplace_back(reread(Code(parameters))).is_even());
    }
    RowKinds row_kinds;
    check_kernels(random, codes[0], row_kinds);

    std::vector<Data> slices;
    std::vector<Coded> coded;
    for (unsigned i = 0; i <= trial % 9; ++i) {
      const Code& code = codes[i % codes.size()];
      slices.push_back(
          draw_from(random, code, 1 + below(random, i % 2 == 0 ? 900 : 20), i % 4 == 3 || i == 4));
      coded.push_back(encode(select_isa(), code, 0, {slices.back()})[0]);
    }
    const auto decode_together = [&](Isa isa) {
      EvenDecoder decoder;
      std::vector<Data> outputs;
      for (unsigned i = 0; i < slices.size(); ++i) {
        decoder.add(codes[i % codes.size()], {coded[i].bytes.data(), coded[i].codewords,
                                              outputs.emplace_back(slices[i].size())});
      }
      decoder.decode(isa);
      return outputs;
    };
    for (const Isa isa : supported_isas()) CHECK((decode_together(isa) == slices));
    --coded[below(random, coded.size())].codewords;
    CHECK_FAILS(corrupt, decode_together(select_isa()));
  }
}

TEST_CASE("measured symbols per codeword agree with the design") {
  Random random(2);
  for (unsigned trial = 0; trial < 24; ++trial) {
    CAPTURE(trial);
    Code code = trial < 18 ? random_code(random, min_codeword_bits + trial % 6, 40)
                           : random_code(random, 8, 40, trial - 16);
    const double expected = store_optimal_trees(code, 0);
    const std::vector<Data> slices{draw_from(random, code, 100000)};
    const auto codewords =
        static_cast<double>(encode(select_isa(), code, plenty, slices)[0].codewords);
    // Four standard errors, for words whose spread is as large as their mean.
    CHECK(std::abs(100000 / codewords / expected - 1) < 4 / std::sqrt(codewords));
  }
}

TEST_CASE("a slice that does not fit is reported, and too few codewords are corrupt") {
  Random random(3);
  const Code code({.states = {{{3, 0}, {1, 1}}}});
  const std::vector<Data> slices{draw(random, {3, 1}, 20000)};
  std::vector<Coded> coded = encode(select_isa(), code, plenty, slices);
  Buffer memory;
  for (const std::size_t volume : {std::size_t{0}, plenty}) {
    for (const std::size_t missing : {0, 1}) {
      Data room(coded[0].codewords - missing);
      EncodeTask task{slices[0], room};
      Buffer lane_memory;
      Encoder(select_isa(), code, volume, memory).encode({&task, 1}, lane_memory);
      CHECK(task.codewords == (missing == 0 ? room.size() : 0));
    }
  }
  --coded[0].codewords;
  CHECK_FAILS(corrupt, decode(select_isa(), code, std::nullopt, coded, slices));
  CHECK_FAILS(corrupt,
              decode(select_isa(), code, build_decode_table(select_isa(), code, plenty, memory),
                     coded, slices));
}

TEST_CASE("a definition keeps weights from 1 to 2^40 and every split") {
  const Alphabet alphabet{{1, 0}, {max_weight, 7}, {max_weight - 1, 8}, {12345, 255}};
  Code code({.states = {alphabet}});
  const Splits designed = design_trees(code.shape(), leaf_weights(code), {}).splits;
  code.store_splits([&](unsigned type, unsigned budget) { return designed.get(type, budget); });
  const Code read = reread(code);
  CHECK((read.parameters().states[0] == alphabet));
  CHECK(read.tree_count() == code.tree_count());
  visit_splits(read.shape(), read.size(), [&](unsigned type, unsigned budget) {
    CHECK(read.split(type, budget) == designed.get(type, budget));
    return read.split(type, budget);
  });
}
