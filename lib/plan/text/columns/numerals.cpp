#include "plan/text/columns/numerals.hpp"

#include <limits>

#include "plan/text/syntax/characters.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace aivf::detail {
namespace {

using Outline = NumeralReader::Outline;
using Recent = NumeralReader::Recent;

static_assert(max_pattern_size == ValueSet::head_size && max_pattern_size == scan_size);

/// All ones in the lanes that hold digits.
[[gnu::always_inline]] inline ByteLanes digit_lanes(Digits digits, ByteLanes bytes) {
  const auto decimal = std::bit_cast<ByteLanes>(bytes - '0' < 10);
  if (digits == Digits::decimal) return decimal;
  return decimal | std::bit_cast<ByteLanes>(bytes - first_letter(digits) < 6);
}

/// Makes each digit a 0.
[[gnu::always_inline]] inline ByteLanes with_zeros(Digits digits, ByteLanes bytes) {
  return bytes ^ (digit_lanes(digits, bytes) & (bytes ^ '0'));
}

/// Reads decimal values while they have the outline of `recent`, which fits a vector and has one
/// pattern.
template <class Gather>
[[gnu::always_inline]] inline std::size_t read_while_alike(const Recent& recent, Values values,
                                                           std::uint32_t* spellings,
                                                           std::uint64_t* numbers) {
  const Outline outline = recent.outline;
  const auto zeroed = load<ByteLanes>(recent.zeroed.data());
  const std::uint32_t size = recent.size;
  const Mask own = lowest_bits(size);
  std::size_t row = 0;
  for (; row < values.count && values.size_of(row) == size; ++row) {
    const std::uint8_t* const value = values[row].data();
    if ((own & ~lane_bits(with_zeros(Digits::decimal, load<ByteLanes>(value)) == zeroed)) != 0)
      break;
    numbers[row] = Gather::template number<1>(value, outline);
    spellings[row] = outline.pattern * max_digits;
  }
  return row;
}

template <unsigned radix>
struct PortableGather {
  static constexpr bool is_decimal = radix == 10;

  template <class Body>
  static auto run(const Body& body) {
    return run_portable(body);
  }

  template <unsigned lanes>
  static std::uint64_t number(const std::uint8_t* value, const Outline& outline) {
    std::uint64_t number = 0;
    for (unsigned i = 0; i < max_digits; ++i) {
      if (outline.sources[i] == Outline::absent) continue;
      const unsigned digit = value[outline.sources[i]];
      number = is_decimal ? number + digit % 16 * powers_of_ten[max_digits - 1 - i]
                          : number * radix + digit % 16 + digit / 64 * 9;
    }
    return number;
  }
};

#if defined(__x86_64__)
struct Avx2Gather {
  static constexpr bool is_decimal = true;

  template <class Body>
  static auto run(const Body& body) {
    return run_avx2(body);
  }

  /// For a value of at most `lanes` vectors.
  template <unsigned lanes>
  AIVF_TARGET_AVX2 static std::uint64_t number(const std::uint8_t* value, const Outline& outline) {
    const auto* const halves = reinterpret_cast<const __m128i*>(value);
    const __m128i sources =
        _mm_loadu_si128(reinterpret_cast<const __m128i*>(outline.sources.data()));
    // A shuffle gives 0 for an index with its top bit set, as have those of the other half.
    const __m128i text =
        lanes == 1 ? _mm_shuffle_epi8(_mm_loadu_si128(halves), sources)
                   : _mm_or_si128(_mm_shuffle_epi8(_mm_loadu_si128(halves),
                                                   _mm_adds_epu8(sources, _mm_set1_epi8(0x70))),
                                  _mm_shuffle_epi8(_mm_loadu_si128(halves + 1),
                                                   _mm_subs_epi8(sources, _mm_set1_epi8(16))));
    const __m128i twos =
        _mm_maddubs_epi16(_mm_and_si128(text, _mm_set1_epi8(0x0f)), _mm_set1_epi16(0x100 + 10));
    const __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(0x10000 + 100));
    const auto eights = static_cast<std::uint64_t>(_mm_cvtsi128_si64(
        _mm_madd_epi16(_mm_packus_epi32(fours, fours), _mm_set1_epi32(0x10000 + 10000))));
    return (eights & 0xffffffff) * powers_of_ten[8] + (eights >> 32);
  }
};
#endif

/// Where an exponent begins, as in 1.5e-10, or else the size.
std::size_t mantissa_size(Bytes value) {
  for (std::size_t i = 1; i + 2 < value.size(); ++i) {
    if (is_digit(value[i - 1]) && (value[i] | 0x20) == 'e' &&
        (value[i + 1] == '-' || value[i + 1] == '+')) {
      return i;
    }
  }
  return value.size();
}

}  // namespace

unsigned decimals_of(Bytes value) {
  const auto point = std::find(value.begin(), value.end(), '.');
  if (point == value.end()) return 0;
  return static_cast<unsigned>(std::find_if_not(point + 1, value.end(), is_digit) - point - 1);
}

double numeric_order(Bytes value) {
  auto at = std::find_if(value.begin(), value.end(),
                         [](std::uint8_t byte) { return is_digit(byte) || byte == '.'; });
  if (at == value.end()) return std::numeric_limits<float>::max();
  const bool is_negative = at != value.begin() && at[-1] == '-';
  const auto end = at + std::min<std::ptrdiff_t>(value.end() - at, max_pattern_size);
  double number = 0;
  for (; at != end && is_digit(*at); ++at) number = 10 * number + (*at - '0');
  if (at != end && (*at == '.' || *at == ',')) {
    for (double unit = 0.1; ++at != end && is_digit(*at); unit *= 0.1) number += unit * (*at - '0');
  }
  return is_negative ? -number : number;
}

[[gnu::noinline]] void NumeralReader::add_outline(Bytes value) {
  Outline& outline = outlines_.emplace_back();
  outline.sources.fill(Outline::absent);
  const bool is_decimal = notation_.digits == Digits::decimal;
  const Bytes mantissa = is_decimal ? value.first(mantissa_size(value)) : value;
  const auto is_own_digit = [&](std::uint8_t byte) {
    return digit_lanes(notation_.digits, ByteLanes{byte})[0] != 0;
  };
  const auto digits = static_cast<unsigned>(std::ranges::count_if(mantissa, is_own_digit));
  // An origin has at most 63 bits.
  const unsigned most_digits = is_decimal ? max_digits : max_digits - 1;
  if (digits == 0 || std::any_of(value.begin(), value.end(), is_hole)) {
    outline.kind = Outline::literal;
    return;
  }
  const unsigned zeros = notation_.decimals - std::min(decimals_of(mantissa), notation_.decimals);
  unsigned place = digits + zeros <= max_digits ? zeros : 0;
  for (std::size_t i = mantissa.size(); i-- > 0 && place < most_digits;) {
    if (!is_own_digit(value[i])) continue;
    outline.sources[max_digits - 1 - place] = static_cast<std::uint8_t>(i);
    outline.holes[i] = static_cast<std::uint8_t>(first_hole + place++);
  }
  const bool keeps_digits = digits > most_digits || mantissa.size() < value.size();
  outline.kind = keeps_digits ? Outline::many_patterns : Outline::one_pattern;
  outline.pattern = pattern_of(value, outline);
}

[[gnu::noinline]] std::uint32_t NumeralReader::pattern_of(Bytes value, const Outline& outline) {
  std::array<std::uint8_t, max_pattern_size> pattern;
  for (std::size_t i = 0; i < pattern.size(); i += sizeof(ByteLanes)) {
    const auto holes = load<ByteLanes>(&outline.holes[i]);
    store(&pattern[i],
          holes | (load<ByteLanes>(value.data() + i) & std::bit_cast<ByteLanes>(holes == 0)));
  }
  return patterns_.insert<max_pattern_size>({pattern.data(), value.size()});
}

[[gnu::noinline]] std::uint32_t NumeralReader::literal_of(Bytes value) {
  return literals_.insert(value);
}

/// Enters the outline of a value into `recent`. Returns false if there are too many by now.
[[gnu::noinline]] bool NumeralReader::look_up(Bytes value, Recent& recent) {
  for (std::size_t i = 0; i < recent.zeroed.size(); i += sizeof(ByteLanes))
    store(&recent.zeroed[i], with_zeros(notation_.digits, load<ByteLanes>(value.data() + i)));
  const std::uint32_t id =
      outline_ids_.insert<max_pattern_size>({recent.zeroed.data(), value.size()});
  if (id == outlines_.size()) add_outline(value);
  recent.outline = outlines_[id];
  recent.size = static_cast<std::uint32_t>(value.size());
  return !has_too_many();
}

/// The outline of a value of at most `lanes` vectors, or null if there are too many.
template <unsigned lanes>
[[gnu::always_inline]] inline const Recent* NumeralReader::outline_of(Bytes value, Digits digits,
                                                                      Recent* recents) {
  const auto own = static_cast<std::uint32_t>((std::uint64_t{1} << value.size()) - 1);
  const auto low = load<ByteLanes>(value.data());
  const auto high = load<ByteLanes>(value.data() + sizeof low);
  std::uint32_t places = lane_bits(digit_lanes(digits, low));
  if (lanes == 2) places |= lane_bits(digit_lanes(digits, high)) << sizeof low;
  const std::uint32_t key = (places & own) + own + ((value[0] & ~0x0fU) << 20);
  Recent& recent = recents[key * 0x9e3779b1 >> (32 - recent_bits)];
  std::uint32_t same = lane_bits(with_zeros(digits, low) == load<ByteLanes>(recent.zeroed.data()));
  if (lanes == 2) {
    same |= lane_bits(with_zeros(digits, high) == load<ByteLanes>(&recent.zeroed[sizeof low]))
            << sizeof low;
  }
  if ((own & ~same) == 0 && recent.size == value.size()) [[likely]]
    return &recent;
  return look_up(value, recent) ? &recent : nullptr;
}

template <class Gather>
[[gnu::always_inline]] inline bool NumeralReader::read_with(const Values values,
                                                            std::uint32_t* spellings,
                                                            std::uint64_t* numbers) {
  // After so many values with one outline, it is likely to go on.
  constexpr unsigned long_streak = 12;
  const Digits digits = Gather::is_decimal ? Digits::decimal : notation_.digits;
  Recent* const recents = recents_.data();
  const Recent* latest = nullptr;
  unsigned streak = 0;
  for (std::size_t row = 0; row < values.count; ++row) {
    const Bytes value = values[row];
    if (!value.empty() && value.size() <= max_pattern_size) [[likely]] {
      const Recent* const recent = value.size() <= sizeof(ByteLanes)
                                       ? outline_of<1>(value, digits, recents)
                                       : outline_of<2>(value, digits, recents);
      if (recent == nullptr) return false;
      const Outline* const outline = &recent->outline;
      if (outline->kind != Outline::literal) [[likely]] {
        std::uint32_t pattern = outline->pattern;
        if (outline->kind == Outline::many_patterns) [[unlikely]] {
          pattern = pattern_of(value, *outline);
          if (has_too_many()) return false;
        }
        numbers[row] = value.size() <= sizeof(ByteLanes)
                           ? Gather::template number<1>(value.data(), *outline)
                           : Gather::template number<2>(value.data(), *outline);
        spellings[row] = pattern * max_digits;
        streak = (streak + 1) & (recent == latest ? ~0U : 0);
        latest = recent;
        if (Gather::is_decimal && streak == long_streak && outline->kind == Outline::one_pattern &&
            value.size() <= sizeof(ByteLanes)) [[unlikely]] {
          row += Gather::run([=] {
            return read_while_alike<Gather>(*recent, values.slice(row + 1, values.count),
                                            spellings + row + 1, numbers + row + 1);
          });
        }
        continue;
      }
    }
    spellings[row] = literal_spelling + literal_of(value);
    numbers[row] = no_number;
    if (has_too_many()) return false;
  }
  // In a pass of its own, or the loop's chain of dependent steps would be too long to overlap.
  for (std::size_t row = 0; row < values.count; ++row)
    spellings[row] += top_place(digits, numbers[row] == no_number ? 0 : numbers[row]);
  return true;
}

bool NumeralReader::read([[maybe_unused]] Isa isa, Values values, Notation notation,
                         std::size_t most, std::uint32_t* spellings, std::uint64_t* numbers) {
  notation_ = notation;
  most_ = most;
  for (Recent& recent : recents_) recent.size = 0;
  outline_ids_.clear();
  outlines_.clear();
  patterns_.clear();
  literals_.clear();
  if (notation.digits != Digits::decimal)
    return read_with<PortableGather<16>>(values, spellings, numbers);
#if defined(__x86_64__)
  if (isa >= Isa::avx2)
    return run_avx2([&] { return read_with<Avx2Gather>(values, spellings, numbers); });
#endif
  return read_with<PortableGather<10>>(values, spellings, numbers);
}

}  // namespace aivf::detail
