// The ways that suit any content, and those for programs and for text.
#include "plan/choice/modeller.hpp"
#include "plan/estimate/states.hpp"
#include "plan/ways/way.hpp"
#include "transform/matches/matches.hpp"

namespace aivf::detail {
namespace {

constexpr float bits_of_noise = 7.8F;

float gain_of_matches(Glance& glance) {
  return 1 - glance.repetition().bits / std::max(glance.plain_bits(), 1e-6F);
}

Estimate estimate_bytes(Glance& glance) {
  // States cannot catch up with matches that gain much, nor with planes, which get states too.
  const std::vector<RatedFilter>& filters = glance.array().filters;
  const bool is_beaten = gain_of_matches(glance) > best_gain_of_states ||
                         (!filters.empty() && filters[0].placed.filter.format.width > 1 &&
                          filters[0].bits < 0.93F * glance.plain_bits());
  const float share =
      is_beaten || glance.plain_bits() > bits_of_noise
          ? 1
          : share_with_states(glance.sample.isa(), glance.content.writer.states(),
                              glance.content.at(glance.range), glance.content.bytes.size());
  return {share * glance.plain_bits(), doubt_of_sample + (1 - share) / 2, 0};
}

Estimate estimate_matches(Glance& glance) {
  const Repetition& seen = glance.repetition();
  const bool is_file = glance.content.scope.may_be_file;
  // A file of noise is often an archive, whose few matches the probe does not meet. A parser hardly
  // takes longer over noise than a search for them would.
  if (is_file && glance.plain_bits() > bits_of_noise) return {0.99F * seen.bits, 0, 0};
  // Against a parser, on a hundred files: the probe misses a third as much as it finds, and is
  // otherwise out by about a seventh. Short matches from far back can hide from it altogether.
  const float gain = gain_of_matches(glance);
  const float doubt = 0.15F * (is_file ? 1 : std::sqrt(gain));
  constexpr float nanoseconds_per_match = 8;
  return {seen.bits * (1 - gain / 3), doubt_of_sample + doubt,
          0.3F + nanoseconds_per_match * seen.matches};
}

void write_parsed(Content& content, Range range, bool is_sketch) {
  Modeller& writer = content.writer;
  MatchParser& parser = content.parser(is_sketch);
  if (is_sketch) parser.warm_up(range.begin);
  LzStreams streams = parser.parse_part(range.begin, range.end, writer.sequence_memory());
  writer.spend(MatchParser::nanoseconds_for(is_sketch ? 1 : writer.level().parser), range.size());
  if (streams.symbols[lz_tokens].empty()) return write_as_bytes(content, range);
  for (Bytes& symbols : streams.symbols) symbols = writer.arena().copy(symbols);
  streams.offset_bits = writer.arena().copy(streams.offset_bits);
  write_matches(writer, range.size(), streams);
}

}  // namespace

void write_as_bytes(Content& content, Range range) {
  if (range.size() == 0) return;
  content.writer.begin_part(PartModel::bytes, range.size());
  content.writer.stream(content.at(range));
}

void write_as_matches(Content& content, Range range) { write_parsed(content, range, false); }

void propose_bytes(Glance& glance, Proposals& proposals) {
  // Without states, matches are never much worse on text, and to find out would take long.
  const Modeller& writer = glance.content.writer;
  if (writer.states() == nullptr && glance.content.scope.may_be_file && glance.is_text()) return;
  proposals.push_back({.estimate = estimate_bytes, .write = write_as_bytes, .is_joinable = true});
}

void propose_matches(Glance& glance, Proposals& proposals) {
  const Content& content = glance.content;
  if (!content.scope.may_be_numbers && content.writer.level().is_fast() &&
      glance.plain_bits() > bits_of_noise)
    return;
  proposals.push_back(
      {.estimate = estimate_matches,
       .write = write_as_matches,
       .sketch = [](Content& content, Range range) { write_parsed(content, range, true); },
       .is_joinable = true});
}

void propose_branches(Glance& glance, Proposals& proposals) {
  // Too few calls repeat in a shorter program.
  constexpr std::size_t least_size = 24 << 10;
  const std::optional<Machine> machine = glance.machine();
  if (!machine || glance.content.bytes.size() < least_size ||
      !branches_pay(glance.sample, *machine))
    return;
  // Absolute addresses do other data little harm, but spoil a second copy of anything.
  const auto estimate = [machine](Glance& seen) {
    const Estimate matches = estimate_matches(seen);
    const float share =
        (seen.machine() == machine ? 0.9F : 1.005F) / (1.001F - seen.repetition().copied);
    return Estimate{share * matches.bits, 0, matches.nanoseconds};
  };
  const auto write = [machine](Content& content, Range range) {
    const Isa isa = content.writer.isa();
    const Range code = range.aligned(*machine == Machine::aarch64 ? 4 : 1, 0);
    write_as_bytes(content, {range.begin, code.begin});
    write_branches(content.writer, isa, *machine, static_cast<std::uint32_t>(code.begin),
                   content.at(code));
  };
  proposals.push_back({.estimate = estimate, .write = write, .least_sketch = SIZE_MAX});
}

void propose_text(Glance& glance, Proposals& proposals) {
  if (glance.text_plan == nullptr) return;
  constexpr float nanoseconds = 1.8F;
  // Columns take long to fill their dictionaries, so a piece makes them look a third too large.
  proposals.push_back(
      {.estimate =
           [](Glance& seen) {
             return Estimate{0.5F * seen.repetition().bits, doubt_of_guess, nanoseconds, true};
           },
       .write =
           [plan = *glance.text_plan](Content& content, Range range) {
             Modeller& writer = content.writer;
             writer.text_finder().write(writer.isa(), plan, content.at(range), writer);
             writer.spend(nanoseconds, range.size());
           },
       .least_sketch = SIZE_MAX});
}

}  // namespace aivf::detail
