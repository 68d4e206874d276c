#include "plan/text/syntax/splitter.hpp"

#include <bit>
#include <utility>

namespace aivf::detail {
namespace {

/// The places from each seed to the end of its run in `through`, given those of the mask before.
[[gnu::always_inline]] inline Mask runs_from(Mask seeds, Mask through, Mask before) {
  seeds = (seeds | before >> 63) & through;
  return (((through + seeds) ^ through) & through) | seeds;
}

/// Like between_quotes(). No string begins in the middle of a word, or goes on over `breaks`. That
/// puts right a stray quote, and a text that begins inside a string.
[[gnu::always_inline]] inline Mask strings_at(const std::uint8_t* at, Mask quotes, Mask breaks,
                                              Mask before) {
  // As in the N'text' of SQL.
  const Mask in_word = places_where(at - 1, [](std::uint8_t byte) {
    return static_cast<int>(is_alphanumeric(byte)) & (byte != 'N');
  });
  Mask inside = between_quotes(quotes, before);
  for (Mask wrong; (wrong = inside & (breaks | (quotes & in_word))) != 0;)
    inside ^= 0 - (wrong & (0 - wrong));
  return inside;
}

[[gnu::always_inline]] inline Mask unescaped(const std::uint8_t* at, std::uint8_t quote) {
  Mask quotes = places_with(at, quote);
  for (Mask doubted = quotes & places_with(at - 1, '\\'); doubted != 0; doubted &= doubted - 1) {
    if (at[std::countr_zero(doubted) - 2] != '\\') quotes ^= doubted & (0 - doubted);
  }
  return quotes;
}

/// Punctuation joins a word if the word goes on after it, as in times, paths and ids.
[[gnu::always_inline]] inline Mask numbers_at(const std::uint8_t* at, Mask strings, Mask before) {
  alignas(byte_mask_size) std::array<std::uint8_t, byte_mask_size> words;
  alignas(byte_mask_size) std::array<std::uint8_t, byte_mask_size> seeds;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const int joins = static_cast<int>(is_between(at[i], '+', ':')) & (at[i] != ',');
    words[i] = (is_alphanumeric(at[i]) | (joins & is_alphanumeric(at[i + 1]))) != 0 ? 255 : 0;
    seeds[i] =
        (is_digit(at[i]) | (static_cast<int>(at[i] == '-') & is_digit(at[i + 1]))) != 0 ? 255 : 0;
  }
  return runs_from(top_bits_of(seeds.data()), top_bits_of(words.data()) & ~strings, before);
}

constexpr int pair_of(char first, char second) { return first | second << 8; }

/// Takes in what varies with a number and stands before its first digit: the letters of a
/// hexadecimal one, or the spaces that align it.
std::uint32_t widened(const std::uint8_t* text, std::uint32_t least, std::uint32_t begin) {
  constexpr std::uint32_t reach = 12;
  least = std::max(least + reach, begin) - reach;
  const bool is_padded = text[begin - 1] == ' ';
  std::uint32_t wide = begin;
  while (wide > least &&
         (is_padded ? text[wide - 1] == ' ' : is_hexadecimal_letter(text[wide - 1])))
    --wide;
  if (wide == 0 || begin - wide == reach) return begin;
  if (!is_padded) return is_letter(text[wide - 1]) ? begin : wide;
  return is_line_end(text[wide - 1]) ? begin : std::min(wide + 1, begin);
}

}  // namespace

template <class EdgesAt>
[[gnu::always_inline]] inline void Splitter::scan(EdgesAt edges_at) {
  constexpr unsigned step = 8;
  const std::uint8_t* const text = text_.data();
  const std::size_t last = text_.size() - text_margin - byte_mask_size;
  std::size_t scanned = scanned_;
  std::size_t count = edge_count_;
  Carry carry = carry_;
  for (; scanned <= last && count <= batch_size; scanned += byte_mask_size) {
    Mask edges = edges_at(text + scanned, carry);
    std::uint32_t* out = &edges_[count];
    count += std::popcount(edges);
    // Whole steps, since how many edges there are is hard to predict.
    for (; edges != 0; out += step) {
#pragma GCC unroll 8
      for (unsigned i = 0; i < step; ++i, edges &= edges - 1) {
        auto place = static_cast<std::uint32_t>(scanned + __builtin_ctzll(edges | Mask{1} << 63));
        asm("" : "+r"(place), "+r"(edges));  // Neither vectors nor branches make this faster.
        out[i] = place;
      }
    }
  }
  scanned_ = scanned;
  edge_count_ = count;
  carry_ = carry;
}

/// The edges are the ends of values. CR, LF and CRLF all end a line.
[[gnu::always_inline]] inline std::size_t Splitter::take_fields() {
  const std::uint8_t* const text = text_.data();
  const std::size_t edges = std::exchange(edge_count_, 0);
  if (edges == 0) return 0;
  values_[0] = {std::exchange(done_, edges_[edges - 1] + 1), edges_[0]};
  for (std::size_t i = 1; i < edges; ++i) values_[i] = {edges_[i - 1] + 1, edges_[i]};
  if (carry_.returns == 0) return edges;
  std::size_t count = 0;
  for (const Value value : std::span(values_).first(edges)) {
    values_[count] = value;
    count += load<std::uint16_t>(text + value.end - 1) != pair_of('\r', '\n') ? 1 : 0;
  }
  return count;
}

/// Lines that are out of step are left to the leads.
std::size_t Splitter::take_reads(std::size_t lines) {
  const std::uint8_t first_mark = syntax_.values == 4 ? '@' : '>';
  std::size_t count = 0;
  for (Value line : std::span(values_).first(lines)) {
    if (line_ % 2 == 0 && text_[line.begin++] != (line_ == 0 ? first_mark : '+')) {
      line_ = 0;
    } else {
      values_[count++] = line;
      line_ = (line_ + 1) % syntax_.values;
    }
  }
  return count;
}

/// The edges are the beginnings and ends of values in turn. A string begins with its quote, and
/// is left out if it is a key.
[[gnu::always_inline]] inline std::size_t Splitter::take_words() {
  const std::uint8_t* const text = text_.data();
  const std::uint8_t quote = syntax_.quote;
  const bool has_numbers = syntax_.kind == Syntax::words;
  const std::size_t edges = edge_count_;
  std::uint32_t done = done_;
  std::size_t count = 0;
  for (std::size_t i = 0; i + 1 < edges; i += 2) {
    std::uint32_t begin = edges_[i];
    const std::uint32_t end = edges_[i + 1];
    const bool is_string = text[begin] == quote;
    const auto before = load<std::uint16_t>(text + begin - 2);
    if ((before == pair_of(' ', ' ') || is_hexadecimal_letter(before >> 8)) && has_numbers &&
        !is_string) [[unlikely]] {
      begin = widened(text, done, begin);
    }
    values_[count].begin = begin + (is_string ? 1 : 0);
    values_[count].end = end;
    count += load<std::uint16_t>(text + end) == pair_of('"', ':') ? 0 : 1;
    done = end;
  }
  done_ = done;
  edge_count_ = edges % 2;
  if (edge_count_ == 1) edges_[0] = edges_[edges - 1];
  return count;
}

std::span<const Splitter::Value> Splitter::next() {
  const std::uint8_t separator = syntax_.separator;
  const std::uint8_t quote = syntax_.quote;
  const auto line_ends = [](std::uint8_t byte) { return is_line_end(byte); };
  const auto field_ends = [=](const std::uint8_t* at, Carry& carry) AIVF_INLINE_LAMBDA {
    Mask ends = places_where(
        at, [=](std::uint8_t byte) { return is_line_end(byte) | (byte == separator); });
    if (carry.returns == 0) carry.returns = places_with(at, '\r');
    // Spaces that only align a value belong to it.
    if (separator == ' ') {
      ends &= ~(places_with(at, ' ') &
                places_where(at - 1, [](std::uint8_t byte) { return byte <= ' '; }));
    }
    if (quote == 0) return ends;
    const Mask quotes = places_with(at, quote);
    carry.quoted = (quotes | carry.quoted) == 0 ? 0 : strings_at(at, quotes, 0, carry.quoted);
    return ends & ~carry.quoted;
  };
  const auto changes = [](Mask values, Carry& carry) {
    return values ^ (values << 1 | std::exchange(carry.values, values) >> 63);
  };
  const auto word_edges = [=](const std::uint8_t* at, Carry& carry) AIVF_INLINE_LAMBDA {
    const Mask quotes = unescaped(at, quote);
    const Mask strings = carry.quoted =
        (quotes | carry.quoted) == 0
            ? 0
            : strings_at(at, quotes, places_where(at, line_ends), carry.quoted);
    carry.word = numbers_at(at, strings, carry.word);
    // SQL writes a quote twice.
    const Mask doubled = quote == '\'' ? quotes & places_with(at + 1, quote) & ~strings : 0;
    return changes(strings | carry.word | doubled, carry);
  };
  const auto markup_edges = [=](const std::uint8_t* at, Carry& carry) AIVF_INLINE_LAMBDA {
    const Mask seeds = places_with(at - 1, '>') & ~places_where(at, line_ends);
    carry.word = runs_from(seeds, ~places_with(at, '<'), carry.word);
    carry.quoted = strings_at(at, places_with(at, quote) & ~carry.word, carry.word, carry.quoted);
    return changes(carry.quoted | carry.word, carry);
  };
  std::size_t count = run_with(isa_, [&] {
    if (syntax_.kind == Syntax::words) {
      scan(word_edges);
    } else if (syntax_.kind == Syntax::markup) {
      scan(markup_edges);
    } else {
      scan(field_ends);
      return take_fields();
    }
    return take_words();
  });
  if (syntax_.kind == Syntax::reads) count = take_reads(count);
  return std::span(values_).first(count);
}

}  // namespace aivf::detail
