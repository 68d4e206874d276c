// Tells from a few lines here and there where a text has which syntax.
#include <algorithm>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "plan/text/syntax/characters.hpp"
#include "plan/text/syntax/syntax.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t most_probes = 32;
constexpr std::size_t least_probe_distance = std::size_t{16} << 10;
constexpr std::size_t most_missed_probes = 3;
/// A probe counts characters in a window, and separators in some lines, which lie within its reach.
constexpr std::size_t window_size = 512;
constexpr std::size_t probe_lines = 8;
constexpr std::size_t probe_reach = std::size_t{64} << 10;

/// A window has the keys of JSON, tags or the strings of SQL if it has so many. One in so many
/// bytes of numeric text is a digit, and half as many in a log.
constexpr unsigned least_signs = 3;
constexpr unsigned numeric_share = 8;

/// In order of trust: text in a table with tabs often has commas and spaces too.
constexpr std::array<std::uint8_t, 5> separators{'\t', ';', ',', '|', ' '};

using Lines = std::span<const Bytes>;
using Probe = std::optional<Syntax>;

/// The sum over a text of the places that `places_at` marks.
template <class PlacesAt>
[[gnu::always_inline]] inline unsigned count_in(Bytes text, PlacesAt places_at) {
  unsigned count = 0;
  for (std::size_t done = 0; done < text.size(); done += byte_mask_size)
    count += std::popcount(places_at(&text[done]) & lowest_bits(text.size() - done));
  return count;
}

/// How many bytes of a window pass a test of themselves and the next.
template <class Test>
[[gnu::always_inline]] inline unsigned count_pairs(const std::uint8_t* window, Test test) {
  std::uint16_t count = 0;
  for (std::size_t i = 0; i < window_size; ++i) count += test(window[i], window[i + 1]) ? 1 : 0;
  return count;
}

/// The whole lines of a text that are not empty, without their ends.
[[gnu::always_inline]] inline Lines read_lines(Bytes text, std::span<Bytes> room) {
  std::size_t count = 0;
  const std::uint8_t* begin = nullptr;
  for (std::size_t done = 0; done + byte_mask_size <= text.size(); done += byte_mask_size) {
    Mask ends = places_where(&text[done], [](std::uint8_t byte) { return is_line_end(byte); });
    for (; ends != 0; ends &= ends - 1) {
      const std::uint8_t* const end = &text[done] + std::countr_zero(ends);
      if (begin != nullptr && begin != end) room[count++] = {begin, end};
      if (count == room.size()) return room;
      begin = end + 1;
    }
  }
  return room.first(count);
}

/// FASTQ, and FASTA with a line for each sequence.
Probe as_reads(Lines lines) {
  for (const std::string_view marks : {"@ + ", "> "}) {
    for (std::size_t phase = 0; phase < marks.size() && lines.size() >= 4; ++phase) {
      bool fits = true;
      for (std::size_t i = phase % 2; i < lines.size(); i += 2)
        fits = fits && lines[i][0] == marks[(i + phase) % marks.size()];
      if (fits) return Syntax{Syntax::reads, '\n', 0, static_cast<unsigned>(marks.size())};
    }
  }
  return std::nullopt;
}

/// Leaves out separators between quotes, which it notes in `syntax`, and spaces that only align.
[[gnu::always_inline]] inline unsigned count_separators(Bytes line, Syntax& syntax) {
  const std::uint8_t separator = syntax.separator;
  Mask inside = 0;
  return count_in(line, [&](const std::uint8_t* at) AIVF_INLINE_LAMBDA {
    const Mask places = places_with(at, separator);
    if (separator == '\t') return places;
    inside = between_quotes(places_with(at, '"'), inside);
    if (inside != 0) syntax.quote = '"';
    if (separator != ' ') return places & ~inside;
    return places & ~inside & places_where(at - 1, [](std::uint8_t byte) { return byte > ' '; });
  });
}

/// Prose and programs have separators too, but neither so regularly nor among so many digits.
[[gnu::always_inline]] inline Probe as_rows(Lines lines, bool is_numeric) {
  const std::size_t quarter = lines.size() / 4;
  for (const std::uint8_t separator : separators) {
    // Programs are indented with tabs.
    if (!is_numeric && (separator == ' ' || lines.back()[0] == separator)) continue;
    Syntax syntax{Syntax::rows, separator};
    std::array<unsigned, probe_lines> counts;
    counts.fill(~0U);
    std::size_t lacking = 0;
    for (std::size_t i = 0; i < lines.size() && lacking <= quarter; ++i)
      lacking += (counts[i] = count_separators(lines[i], syntax)) == 0 ? 1 : 0;
    if (lacking > quarter) continue;
    std::sort(counts.begin(), counts.end());
    const unsigned usual = counts[lines.size() / 2];
    const auto agreeing = static_cast<std::size_t>(std::ranges::count(counts, usual));
    syntax.values = usual + 1;
    syntax.is_ragged = separator == '\t' && agreeing < lines.size();
    // As in SAM, whose optional fields come after those that every row has.
    if (separator == '\t' && counts[0] >= 4) return syntax;
    // Where values fill their room, no space is left between them.
    const auto has_other_size = [&](Bytes line) { return line.size() != lines[0].size(); };
    if (separator == ' ' && std::ranges::none_of(lines, has_other_size))
      return Syntax{Syntax::rows, ' ', 0, usual + 1, true};
    // One comma among words is a part of a time or of a sentence.
    if (usual == 1 && separator != '\t' && std::ranges::count(lines[0], ' ') > 2) continue;
    if (agreeing + quarter >= lines.size() && (is_numeric || usual > 1)) return syntax;
  }
  return std::nullopt;
}

/// Whether the cells of a row are themselves lists of numbers, as in VCF.
[[gnu::always_inline]] inline bool has_lists(Bytes row, unsigned cells) {
  return count_in(row, [](const std::uint8_t* at) AIVF_INLINE_LAMBDA {
           return places_where(at, [](std::uint8_t byte) { return is_digit(byte); }) &
                  places_where(at - 1,
                               [](std::uint8_t byte) { return (byte == ':') | (byte == '='); });
         }) > std::max<std::size_t>(2 * cells, row.size() / 32);
}

[[gnu::always_inline]] inline Probe judge(Bytes text, bool has_tables) {
  const auto count = [&](auto test) AIVF_INLINE_LAMBDA { return count_pairs(text.data(), test); };
  using Byte = std::uint8_t;
  if (count([](Byte byte, Byte) { return byte < '\t'; }) > 0) return std::nullopt;
  const unsigned digits = count([](Byte byte, Byte) { return is_digit(byte); });
  const unsigned keys = count([](Byte byte, Byte next) { return (byte == '"') & (next == ':'); });
  const unsigned tags = count([](Byte byte, Byte next) {
    return ((byte == '<') & (next == '/')) | ((byte == '=') & (next == '"'));
  });
  const unsigned strings =
      count([](Byte byte, Byte next) { return (byte == '\'') & (next == ','); });
  if (keys >= least_signs) return words_in('"');

  std::array<Bytes, probe_lines> room;
  const Lines lines = read_lines(text, room);
  if (const Probe reads = as_reads(lines)) return reads;
  if (tags >= least_signs) return Syntax{Syntax::markup, '\n', '"'};
  if (strings >= least_signs) return words_in('\'');
  if (!lines.empty()) {
    Probe rows = as_rows(lines, numeric_share * digits > window_size);
    const bool has_tabs = rows && rows->separator == '\t';
    if (has_tabs) rows->has_lists = has_lists(lines[0], rows->values);
    if (rows && (has_tables || has_tabs)) return rows;
  }
  if (2 * numeric_share * digits > window_size) return words_in('"');
  return std::nullopt;
}

/// Whether they may be of one region. Rows of SAM may all have an optional field by chance.
bool are_alike(const Probe& one, const Probe& other) {
  if (!one || !other || one->kind != other->kind || one->separator != other->separator)
    return false;
  const auto [fewer, more] = std::minmax(one->values, other->values);
  const bool may_vary =
      one->is_ragged || other->is_ragged || (one->separator == '\t' && fewer > 10);
  return may_vary ? more <= 2 * fewer : more == fewer;
}

class Prober {
 public:
  Prober(Isa isa, Bytes text)
      : isa_(isa),
        text_(text),
        count_(std::clamp<std::size_t>(text.size() / least_probe_distance, 2, most_probes)) {
    unsigned tables = 0;
    unsigned others = 0;
    for (std::size_t i = 0; i < count_; ++i) probes_[i] = probe(position(i));
    for (std::size_t i = 0; i + 1 < count_; ++i) {
      if (probes_[i] && probes_[i]->kind == Syntax::rows && begins_region(i)) {
        ++tables;
      } else if (probes_[i] &&
                 (probes_[i]->kind == Syntax::rows || probes_[i]->kind == Syntax::words)) {
        ++others;
      }
    }
    // Some lines of a log are as regular as rows.
    has_tables_ = tables >= 2 * others;
    for (std::size_t i = 0; i < count_ && !has_tables_; ++i) {
      if (probes_[i] && probes_[i]->kind == Syntax::rows) probes_[i] = probe(position(i));
    }
  }

  /// A region shows in two probes in a row, and goes on over a few that show no other.
  std::vector<TextRegion> regions() {
    std::vector<TextRegion> found;
    for (std::size_t first = 0; first < count_; ++first) {
      if (!begins_region(first)) continue;
      Syntax syntax = *probes_[first];
      std::size_t last = first;
      std::size_t next = first;
      const std::size_t most_missed = syntax.kind == Syntax::rows
                                          ? most_missed_probes
                                          : std::max(most_missed_probes, count_ / 3);
      for (; next < count_ && next <= last + most_missed + 1; ++next) {
        if (are_alike(syntax, probes_[next])) {
          last = next;
          syntax.quote = std::max(syntax.quote, probes_[next]->quote);
          syntax.is_ragged |= probes_[next]->is_ragged;
          syntax.has_lists |= probes_[next]->has_lists;
        } else if (begins_region(next)) {
          break;
        }
      }
      std::size_t begin = found.empty() ? 0 : found.back().end;
      if (!found.empty() || first > most_missed_probes)
        begin = std::max(begin, edge(syntax, position(first), position(first - 1)));
      const bool is_last = next == count_ && count_ - last <= most_missed_probes + 1;
      const std::size_t end =
          is_last ? text_.size() : edge(syntax, position(last), position(last + 1));
      found.push_back({begin, end, syntax});
      first = last;
    }
    return found;
  }

 private:
  [[nodiscard]] std::size_t position(std::size_t i) const {
    return (text_.size() - window_size - text_margin) * (2 * i + 1) / (2 * count_);
  }

  [[nodiscard]] Probe probe(std::size_t position) const {
    const std::size_t size = std::min(probe_reach, text_.size() - text_margin - position);
    return run_with(isa_, [&] { return judge(text_.subspan(position, size), has_tables_); });
  }

  [[nodiscard]] bool begins_region(std::size_t i) const {
    return i + 1 < count_ && are_alike(probes_[i], probes_[i + 1]);
  }

  /// Bisects between a position in a region and one outside it, and returns one just outside.
  [[nodiscard]] std::size_t edge(Syntax syntax, std::size_t inside, std::size_t outside) const {
    while (std::max(inside, outside) - std::min(inside, outside) > window_size) {
      const std::size_t middle = (inside + outside) / 2;
      (are_alike(syntax, probe(middle)) ? inside : outside) = middle;
    }
    return outside;
  }

  Isa isa_;
  Bytes text_;
  std::size_t count_;
  bool has_tables_ = true;
  std::array<Probe, most_probes> probes_;
};

}  // namespace

std::vector<TextRegion> find_regions(Isa isa, Bytes text) {
  if (text.size() < 2 * window_size) return {};
  return Prober(isa, text).regions();
}

}  // namespace aivf::detail
