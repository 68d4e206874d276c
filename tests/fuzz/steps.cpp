// One transform or match parser on its own, with any parameters, on short content. Nothing is
// planned or coded, so a run is quick. AIVF_FUZZ_STEP names the target.
#include <map>
#include <string_view>

#include "fuzz/contents.hpp"
#include "fuzz/records.hpp"
#include "fuzz/stored_parts.hpp"
#include "plan/matches/match_parser.hpp"
#include "plan/text/text_finder.hpp"
#include "transform/branches/branches.hpp"
#include "transform/filter/filter.hpp"
#include "transform/matches/differences.hpp"
#include "transform/matches/matches.hpp"
#include "transform/numbers/lookup.hpp"
#include "transform/numbers/records.hpp"
#include "transform/numbers/scaled.hpp"
#include "transform/numbers/sparse.hpp"
#include "transform/runs/runs.hpp"
#include "transform/utf16/utf16.hpp"

namespace aivf::testing {
namespace {

using namespace detail;

struct Trial {
  StoredParts parts;
  Isa isa;
  Choices choices;  ///< For the parameters.
  ByteVector content;

  ElementFormat format() {
    const unsigned width = std::array{1U, 2U, 3U, 4U, 8U}[choices.below(5)];
    return {width, choices.below(2) == 1 && width > 1};
  }
  std::uint64_t number(unsigned width) {
    std::uint64_t value = 0;
    for (unsigned i = 0; i < width; ++i) value = value << 8 | choices.below(256);
    return value >> choices.below(8 * width);
  }
  /// One of the content's, as it lies there.
  std::uint64_t element(unsigned width) {
    if (content.size() < width) return 0;
    return ByteReader(
               Bytes(content).subspan(choices.below(65536) % (content.size() / width) * width))
        .integer(width);
  }
};

void filter(Trial& trial) {
  Filter chosen{trial.format(), static_cast<Transform>(trial.choices.below(3))};
  if (chosen.transform == Transform::delta) {
    chosen.stride = std::max<unsigned>(1, trial.number(2));
    chosen.second_stride = trial.number(2);
  }
  write_filter(trial.parts, trial.isa, chosen, trial.content);
}

void records(Trial& trial) {
  std::vector<ElementFormat> fields(1 + trial.choices.below(longest_record / widest_element));
  for (ElementFormat& field : fields) field = trial.format();
  write_records(trial.parts, fields, trial.content);
}

void scaled(Trial& trial) {
  Scale scale{trial.format(), {}};
  if (scale.format.width >= 4 && trial.choices.below(2) == 0)
    scale.places = trial.choices.below(most_places + 1);
  scale.quotient_width = std::min(scale.format.width, trial.format().width);
  scale.base = trial.choices.below(2) == 0 ? trial.number(8) : -trial.number(8);
  scale.divisor = std::max<std::uint64_t>(1, trial.number(8) >> 1);
  write_scaled(trial.parts, trial.isa, scale, trial.content);
}

void lookup(Trial& trial) {
  const ElementFormat format = trial.format();
  if (trial.content.size() < format.width) trial.content.resize(format.width);
  std::map<std::uint64_t, std::size_t> places;
  std::vector<std::size_t> elements;
  ByteVector values;
  for (ByteReader array(trial.content); array.remaining() >= format.width;) {
    const auto [entry, is_new] = places.try_emplace(array.integer(format.width), places.size());
    if (is_new) append_integer(values, entry->first, format.width);
    elements.push_back(entry->second);
  }
  ByteVector indexes;
  for (const std::size_t index : elements)
    append_integer(indexes, index, index_width_for(places.size()));
  write_lookup(trial.parts, {format, values, indexes}, trial.content);
}

void sparse(Trial& trial) {
  const ElementFormat format = trial.format();
  write_sparse(trial.parts, trial.isa, format, trial.element(format.width), trial.content);
}

void branches(Trial& trial) {
  const auto machine = static_cast<Machine>(trial.choices.below(2));
  write_branches(trial.parts, trial.isa, machine, trial.number(4), trial.content);
}

void runs(Trial& trial) {
  const auto symbol = static_cast<std::uint8_t>(trial.element(1));
  trial.parts.begin_part(PartModel::bytes, trial.content.size());
  trial.parts.fields().push_back(static_cast<std::uint8_t>(StreamForm::runs));
  write_runs(trial.parts, trial.content, symbol,
             trial.content.size() - std::ranges::count(trial.content, symbol));
}

void utf16(Trial& trial) { write_utf16(trial.parts, trial.choices.below(2) == 1, trial.content); }

/// What is proposed for records of one syntax must write any others too.
void text(Trial& trial) {
  static TextFinder finder;
  static const std::vector<TextProposal> proposals = [&] {
    std::vector<TextProposal> all;
    for (const std::string_view model :
         {"1,\"4\",2\n", "1\t4\t2\n", "1  4 2\n", "1\t2:2:2:2:2\t2:2:2\n", "@1\n444\n+\n222\n",
          ">1\n444\n", "{\"a\":1}", "(1,'4',2),", "<a b=\"1\"/>"}) {
      ByteVector records;
      std::mt19937_64 random;
      for (std::size_t i = 0; i < 1000; ++i)
        append_record(records, ByteVector(model.begin(), model.end()), i, random);
      for (const TextEffort effort : {TextEffort{2, true}, TextEffort{3, true}})
        all.push_back(finder.find(trial.isa, effort, records).at(0));
    }
    return all;
  }();
  const TextProposal& proposal = proposals[trial.choices.below(proposals.size())];
  if (trial.choices.below(8) > 0) {
    const std::size_t size = 1 + trial.choices.below(8192);
    const ByteVector model(
        trial.content.begin(),
        trial.content.begin() +
            std::min<std::size_t>(trial.content.size(), 2 + trial.choices.below(64)));
    Choices records(model);
    if (ByteVector made = choose_records(records, size); !made.empty())
      trial.content = std::move(made);
  }
  const std::vector<TextProposal> own = finder.find(trial.isa, {3, true}, trial.content);
  const bool takes_own = !own.empty() && trial.choices.below(2) == 0;
  finder.write(trial.isa, takes_own ? own[0] : proposal, trial.content, trial.parts);
}

/// The parsers are kept, so that one that trusts what an earlier block left in its tables is found.
template <int lowest_level, int highest_level>
void matches(Trial& trial) {
  static std::map<std::pair<Isa, int>, std::unique_ptr<MatchParser>> parsers;
  const int level =
      lowest_level + static_cast<int>(trial.choices.below(highest_level - lowest_level + 1));
  std::unique_ptr<MatchParser>& parser = parsers[{trial.isa, level}];
  if (!parser) parser = MatchParser::for_level(trial.isa, level);
  const Bytes block = trial.content;
  BufferOf<std::uint32_t> repeat_memory;
  std::vector<Repeat> repeats;
  if (trial.choices.below(4) == 1) repeats = find_repeats(block, repeat_memory);
  parser->begin_block(block, repeats);
  for (std::size_t begin = 0, size = 0; begin < block.size(); begin += size) {
    size = block.size() - begin;
    if (!trial.choices.empty()) size -= trial.number(2) % size;
    Buffer memory;
    if (trial.choices.below(4) != 1) {
      LzStreams streams = parser->parse_part(begin, begin + size, memory);
      if (trial.choices.below(2) == 1) {
        Bytes& literals = streams.symbols[lz_literals];
        std::uint8_t* const differences = trial.parts.memory(literals.size());
        subtract_literals(trial.isa, streams, &block[begin], differences);
        literals = {differences, literals.size()};
        streams.has_differences = true;
      }
      write_matches(trial.parts, size, streams);
    } else {
      trial.parts.begin_part(PartModel::bytes, size);
      trial.parts.stream(block.subspan(begin, size));
    }
  }
}

void run(Choices choices) {
  static const std::map<std::string_view, void (*)(Trial&)> targets{
      {"filter", filter},
      {"records", records},
      {"scaled", scaled},
      {"lookup", lookup},
      {"sparse", sparse},
      {"branches", branches},
      {"runs", runs},
      {"greedy", matches<1, highest_greedy_level>},
      {"lazy", matches<highest_greedy_level + 1, highest_lazy_level>},
      {"priced", matches<highest_lazy_level + 1, 9>},
      {"text", text},
      {"utf16", utf16},
  };
  static const char* const name = std::getenv("AIVF_FUZZ_STEP");
  require(name != nullptr && targets.contains(name), "AIVF_FUZZ_STEP names a target");

  constexpr unsigned largest_scale = 13;
  const std::vector<Isa> isas = supported_isas();
  const std::size_t spoilt = choices.below(65536);
  Trial trial{{},
              isas[choices.below(isas.size())],
              Choices(choices.take(24)),
              choose_content(choices, largest_scale)};
  if (trial.content.empty()) return;
  targets.at(name)(trial);
  trial.parts.require_gives(trial.content, spoilt);
}

}  // namespace
}  // namespace aivf::testing

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  aivf::testing::run(aivf::testing::Choices({data, size}));
  return 0;
}
