#include "plan/parts/content_writer.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "plan/parts/programs.hpp"
#include "transform/matches/matches.hpp"
#include "transform/numbers/records.hpp"

namespace aivf::detail {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

/// Matches are never much worse than plain bytes, and on text up to this size a look takes a good
/// part of their time.
constexpr std::size_t longest_brief_text = std::size_t{64} << 10;

/// Matches that seem to leave more than this share of plain bytes are weighed against them.
constexpr float least_doubted_share = 0.85F;
/// A way that is offered but leaves more than this share of them has not found the structure.
constexpr float most_offered_share = 0.85F;
/// Plain bytes give way to matches if this much of them are distant repeats.
constexpr float share_worth_matches = 0.01F;

}  // namespace

ContentWriter::ContentWriter(Modeller& modeller, Bytes content, const Scope& scope)
    : modeller_(modeller),
      isa_(modeller.isa()),
      content_(content),
      scope_(scope),
      effort_(modeller.effort()),
      parser_{modeller.workshop().parser, modeller.level()},
      scout_{modeller.workshop().scout, std::min(modeller.level(), default_level)} {}

Partitioner& ContentWriter::partitioner() {
  if (!partitioner_)
    partitioner_.emplace(isa_, content_, scope_, effort_, modeller_.workshop().probe_memory);
  return *partitioner_;
}

void ContentWriter::write(std::size_t begin, std::size_t end) {
  if (begin == end) return;
  if (!effort_.is_thorough && content_.size() <= longest_brief_text &&
      scope_.known.elements.size == 0 && Sample(isa_, content_, begin, end, 2).is_text()) {
    return;
  }
  write_parts(partitioner().parts(begin, end));
}

void ContentWriter::write_stream() {
  const std::vector<Part> parts = partitioner().parts(0, content_.size());
  if (parts.size() == 1 && parts[0].way == Way::bytes &&
      !has_rival_matches(parts[0], parts[0].bits)) {
    return modeller_.stream(content_);
  }
  modeller_.fields().push_back(static_cast<std::uint8_t>(StreamForm::parts));
  write_parts(parts);
  write_pending_matches(content_.size());
}

void ContentWriter::write_as(const Part& part) {
  write_aligned(part);
  written_ = part.end;
}

void ContentWriter::write_aligned(const Part& part) {
  std::vector parts{part};
  align_parts(parts);
  for (const Part& each : parts) write_plainly(each);
}

void ContentWriter::write_with(std::size_t begin, std::size_t end, bool is_sure,
                               const std::function<void()>& write) {
  Lead lead{infinity, {}};
  if (!is_sure || effort_.is_thorough) {
    challenge(lead, 1, write);
    const Part whole = partitioner().as_matches(begin, end);
    if (lead.bits > most_offered_share * whole.plain_bits) return this->write(begin, end);
    if (matches_win(whole, lead)) return;
  }
  write_pending_matches(begin);
  lead.trial ? modeller_.accept(*lead.trial) : write();
  written_ = end;
}

void ContentWriter::write_parts(const std::vector<Part>& parts) {
  for (const Part& part : parts) {
    switch (part.way) {
      case Way::matches:
        // Where matches gain little, a deeper parser may even lose, and states may win.
        if (effort_.is_thorough && part.match_bits > least_doubted_share * part.bits) {
          Part plain = part;
          plain.way = Way::bytes;
          contest(plain);
        }
        break;
      case Way::bytes:
        if (repeated_share(modeller_.repeats(), part.begin, part.end) < share_worth_matches)
          contest(part);
        break;
      case Way::numbers:
        contest(part);
        break;
      case Way::x86:
      case Way::aarch64:
        const Machine machine = part.way == Way::x86 ? Machine::x86 : Machine::aarch64;
        if (!branches_pay(isa_, machine, content_, part.begin, part.end)) break;
        write_pending_matches(part.begin);
        write_branches(modeller_, isa_, machine, static_cast<std::uint32_t>(part.begin),
                       content_.subspan(part.begin, part.size()));
        written_ = part.end;
    }
  }
}

void ContentWriter::write_plainly(const Part& part) {
  const Bytes piece = content_.subspan(part.begin, part.size());
  if (part.way == Way::matches) {
    write_lasting_matches(part.begin, part.end);
  } else if (!part.layout) {
    modeller_.begin_part(PartModel::bytes, piece.size());
    modeller_.stream(piece);
  } else if (!part.layout->fields.empty()) {
    write_records(modeller_, part.layout->fields, piece);
  } else {
    Filter filter = part.layout->placed.filter;
    // Plain planes are the same in either order, and this one is faster.
    if (filter.transform == Transform::none) filter.format.big_endian = false;
    write_filter(modeller_, isa_, filter, piece);
  }
}

void ContentWriter::write_pending_matches(std::size_t end) {
  const std::size_t begin = std::exchange(written_, end);
  if (begin >= end) return;
  // No parser runs after the block's last part, which is often its only one.
  if (modeller_.depth() > 0 || end < content_.size()) return write_lasting_matches(begin, end);
  write_matches(modeller_, end - begin, parse_with(parser_, begin, end));
}

LzStreams ContentWriter::parse_with(LazyParser& lazy, std::size_t begin, std::size_t end) {
  MatchParser& parser = lazy.get(isa_);
  if (!std::exchange(lazy.has_begun, true)) parser.begin_block(content_, modeller_.repeats());
  return parser.parse_part(begin, end, modeller_.sequence_memory());
}

void ContentWriter::write_lasting_matches(std::size_t begin, std::size_t end) {
  LzStreams streams = parse_with(parser_, begin, end);
  for (Bytes& symbols : streams.symbols) symbols = modeller_.arena().copy(symbols);
  streams.offset_bits = modeller_.arena().copy(streams.offset_bits);
  write_matches(modeller_, end - begin, streams);
}

}  // namespace aivf::detail
