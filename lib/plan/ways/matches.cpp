// Matches, for any content; and for programs, matches after their addresses are made absolute.
#include "transform/matches/matches.hpp"

#include <cmath>

#include "plan/choice/modeller.hpp"
#include "plan/estimate/entropy.hpp"
#include "plan/ways/way.hpp"
#include "transform/matches/differences.hpp"

namespace aivf::detail {
namespace {

/// Literals that are differences decode more slowly, and so must save this share of their bits.
constexpr float gain_of_differences = 0.02F;

/// For each piece of a heat, and each byte of the content.
constexpr float nanoseconds_to_warm_up = 0.04F;

/// What the level's parser makes of the default one's result. It may find matches where the probe
/// sees none, but in a stream that a transform has made, that is too rare to be worth its time.
float share_of_parser(Glance& glance) {
  const Modeller& writer = glance.content.writer;
  if (writer.level().is_fast()) return 1;
  const float gain = glance.repetition().gain();
  // The more of a file is matches, the more a better choice of them saves.
  const float hope = writer.depth() == 0 ? 1 + gain * gain : gain;
  return 1 - hope * MatchParser::gain_for(writer.level().parser);
}

Estimate estimate_matches(Glance& glance) {
  const Repetition& seen = glance.repetition();
  const bool is_file = glance.content.scope.may_be_file;
  // A file of noise is often an archive, whose few matches the probe does not meet. A parser hardly
  // takes longer over noise than a search for them would.
  if (is_file && glance.is_noise() && glance.content.writer.level().is_fast())
    return {0.99F * seen.bits, 0, 0};
  // Against a parser, on a hundred files: the probe misses a third as much as it finds, and is
  // otherwise out by about a fifth. Short matches from far back can hide from it altogether.
  // Nor does it see how far a match runs beyond its window, which counts where little else is left.
  const float doubt = 0.2F * (is_file && seen.matches > 0 ? 1 : std::sqrt(seen.gain())) +
                      seen.gain() * 0.1F / (seen.bits * seen.bits + 0.03F);
  // A parser hurries over noise, but with few symbols it finds and refuses matches all the time.
  constexpr float nanoseconds_per_match = 8;
  const float nanoseconds =
      (1 - seen.gain()) * (8.5F - glance.plain_bits()) / 3 + nanoseconds_per_match * seen.matches;
  return {seen.bits * (1 - seen.gain() / 3), doubt_of_sample + doubt, nanoseconds};
}

void write_parsed(Content& content, Range range, bool is_sketch, bool tries_differences) {
  Modeller& writer = content.writer;
  MatchParser& parser = content.parser(is_sketch);
  if (is_sketch) {
    parser.warm_up(range.begin);
    writer.spend(nanoseconds_to_warm_up, content.bytes.size());
  }
  LzStreams streams =
      parser.parse_part(range.begin, range.end, writer.sequence_memory(), tries_differences);
  writer.spend(MatchParser::nanoseconds_for(is_sketch ? 1 : writer.level().parser), range.size());
  // What a few matches save is not worth copying all the rest.
  Bytes& literals = streams.symbols[lz_literals];
  if (range.size() - literals.size() <= range.size() / 256) return write_as_bytes(content, range);
  if (tries_differences) {
    std::uint8_t* const differences = writer.memory(literals.size());
    subtract_literals(writer.isa(), streams, content.at(range).data(), differences);
    streams.has_differences = writer.weigh({differences, literals.size()}) <
                              (1 - gain_of_differences) * writer.weigh(literals);
    if (streams.has_differences) literals = {differences, literals.size()};
  }
  for (Bytes& symbols : std::span(streams.symbols).subspan(streams.has_differences ? 1 : 0))
    symbols = writer.arena().copy(symbols);
  streams.offset_bits = writer.arena().copy(streams.offset_bits);
  write_matches(writer, range.size(), streams);
}

}  // namespace

void write_as_matches(Content& content, Range range) { write_parsed(content, range, false, false); }

void propose_matches(Glance& glance, Proposals& proposals) {
  const Modeller& writer = glance.content.writer;
  const bool is_fast = writer.level().is_fast();
  if (is_fast && !glance.content.scope.may_be_numbers &&
      (glance.is_noise() || glance.repetition().matches == 0))
    return;
  const bool tries_differences =
      writer.format() >= 3 && glance.content.scope.may_be_file && !glance.is_text() &&
      (!is_fast || (glance.sample.windows().size() > 4 && glance.repetition().suits_differences()));
  const auto write = [=](bool is_sketch) {
    return [=](Content& content, Range range) {
      write_parsed(content, range, is_sketch, tries_differences);
    };
  };
  proposals.push_back({.estimate = estimate_matches,
                       .write = write(false),
                       .sketch = write(true),
                       .share_of_sketch = share_of_parser(glance),
                       .is_joinable = !tries_differences});
}

void propose_branches(Glance& glance, Proposals& proposals) {
  // Too few calls repeat in a shorter program.
  constexpr std::size_t least_size = 24 << 10;
  const std::optional<Machine> machine =
      glance.content.bytes.size() < least_size ? std::nullopt : glance.machine();
  if (!machine || !branches_pay(glance.sample, *machine)) return;
  // Absolute addresses save a tenth of code and do other data little harm, but spoil any copy.
  const auto estimate = [machine](Glance& seen) {
    const Estimate matches = estimate_matches(seen);
    const float share =
        (seen.machine() == machine ? 0.9F : 1.005F) / (1.001F - seen.repetition().copied);
    return Estimate{share * matches.bits, 0, matches.nanoseconds};
  };
  const auto write = [machine](Content& content, Range range) {
    const Range code = range.aligned(*machine == Machine::aarch64 ? 4 : 1, 0);
    write_as_bytes(content, {range.begin, code.begin});
    write_branches(content.writer, content.writer.isa(), *machine,
                   static_cast<std::uint32_t>(code.begin), content.at(code));
  };
  proposals.push_back({.estimate = estimate,
                       .write = write,
                       .share_of_sketch = share_of_parser(glance),
                       .least_sketch = SIZE_MAX});
}

}  // namespace aivf::detail
