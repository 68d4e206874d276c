#include "transform/fields/column_reader.hpp"

#include <algorithm>

#include "base/zigzag.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace aivf::detail {
namespace {

[[noreturn]] void throw_bad_index() { throw_corrupt("an index is beyond its column's strings"); }

/// Writes the digits of each number as characters, the units first. Each pass cuts every piece in
/// two, with arithmetic that vectorises.
[[gnu::always_inline]] inline void write_digits(const std::uint64_t* numbers, std::size_t count,
                                                std::uint64_t largest,
                                                std::uint8_t* __restrict digits) {
  constexpr std::uint64_t half_limit = powers_of_ten[max_digits / 2];
  std::array<std::uint32_t, 2 * max_batch_rows> eights;
  std::array<std::uint16_t, 4 * max_batch_rows> fours;
  if (largest < half_limit) {
    std::memcpy(eights.data(), numbers, count * sizeof *numbers);
  } else {
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t pair = numbers[i] + numbers[i] / half_limit * ((1ULL << 32) - half_limit);
      std::memcpy(&eights[2 * i], &pair, sizeof pair);
    }
  }
  for (std::size_t i = 0; i < 2 * count; ++i) {
    const std::uint32_t pair = eights[i] + eights[i] / 10000 * (0x10000 - 10000);
    std::memcpy(&fours[2 * i], &pair, sizeof pair);
  }
  const auto two_digits = [](std::uint16_t below_100) {
    const auto tens = static_cast<std::uint16_t>(below_100 * 6554 >> 16);
    return static_cast<std::uint16_t>(below_100 + tens * (0x100 - 10) + 0x101 * '0');
  };
  for (std::size_t i = 0; i < 4 * count; ++i) {
    const auto high = static_cast<std::uint16_t>(fours[i] / 100);
    store(digits + 4 * i, two_digits(static_cast<std::uint16_t>(fours[i] - 100 * high)));
    store(digits + 4 * i + 2, two_digits(high));
  }
}

[[gnu::always_inline]] inline void write_hexadecimal(const std::uint64_t* numbers,
                                                     std::size_t count, std::uint8_t letter,
                                                     std::uint8_t* __restrict digits) {
  const auto character = [=](std::uint8_t digit) {
    return static_cast<std::uint8_t>(digit + (digit < 10 ? '0' : letter - 10));
  };
  const auto* const bytes = reinterpret_cast<const std::uint8_t*>(numbers);
  for (std::size_t i = 0; i < count * sizeof *numbers; ++i) {
    digits[2 * i] = character(bytes[i] % 16);
    digits[2 * i + 1] = character(bytes[i] / 16);
  }
}

struct PortableFill {
  void operator()(const std::uint8_t* pattern, std::size_t size, const std::uint8_t* digits,
                  std::uint8_t* out) const {
    for (std::size_t i = 0; i < size; ++i) {
      const std::uint8_t digit = digits[pattern[i] % max_digits];
      out[i] = is_hole(pattern[i]) ? digit : pattern[i];
    }
  }
};

#if defined(__x86_64__)
struct Avx2Fill {
  AIVF_TARGET_AVX2 void operator()(const std::uint8_t* pattern, std::size_t /*size*/,
                                   const std::uint8_t* digits, std::uint8_t* out) const {
    const __m256i text = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(pattern));
    const __m256i both =
        _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(digits)));
    const __m256i holes = _mm256_cmpeq_epi8(_mm256_and_si256(text, _mm256_set1_epi8(-16)),
                                            _mm256_set1_epi8(first_hole));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out),
                        _mm256_blendv_epi8(text, _mm256_shuffle_epi8(both, text), holes));
  }
};
#endif

}  // namespace

ColumnReader::ColumnReader(const Column<Region>& column, const Memories& memories,
                           std::size_t batch_rows)
    : column_(&column),
      string_bytes_(memories.input(column.strings.bytes).data()),
      strings_(column.strings, memories),
      indexes_(column.indexes, memories),
      stored_numbers_(column.numbers, memories),
      stored_numbers_left_(column.numbers.count) {
  if (column.kind == ColumnKind::text) return;
  entries_.resize(column.strings.count);
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const Bytes string = strings_.next();
    if (i >= column.literal_count && string.size() > max_pattern_size)
      throw_corrupt("a pattern is too long");
    entries_[i] = {static_cast<std::uint32_t>(string.data() - string_bytes_),
                   static_cast<std::uint32_t>(string.size())};
  }
  if (column.kind != ColumnKind::numbers) return;
  auto first = static_cast<std::uint32_t>(column.literal_count);
  for (unsigned place = 0; place < max_digits; ++place) {
    patterns_[place] = {first, column.pattern_counts[place]};
    first += column.pattern_counts[place];
  }
  numbers_.assign(batch_rows + 1, column.origin);
  spellings_.resize(batch_rows + 1);
}

std::size_t ColumnReader::memory(const Column<Region>& column, std::size_t batch_rows) {
  const std::size_t entries = column.kind == ColumnKind::text ? 0 : column.strings.count;
  const std::size_t numbers = column.kind == ColumnKind::numbers ? batch_rows + 1 : 0;
  return sizeof(ColumnReader) + entries * sizeof(Entry) +
         numbers * (sizeof(std::uint64_t) + sizeof(Spelling));
}

// The loops below work on copies of the members, which can stay in registers across their stores.

inline void ColumnReader::read_stored(std::size_t rows) {
  numbers_.front() = numbers_.back();
  std::uint64_t* const numbers = &numbers_[1];
  IntegerCursor stored = stored_numbers_;
  std::size_t left = stored_numbers_left_;
  const std::size_t literal_count = column_->literal_count;
  if (literal_count == 0 && rows <= left) {
    stored.read(rows, numbers);
    left -= rows;
  } else {
    IntegerCursor indexes = indexes_;
    for (std::size_t row = 0; row < rows; ++row) {
      const std::size_t taken = indexes.next() >= literal_count ? 1 : 0;
      if (taken > left) throw_corrupt("a column has too few numbers");
      numbers[row] = stored.peek() & (0 - taken);
      stored.skip(taken);
      left -= taken;
    }
  }
  stored_numbers_ = stored;
  stored_numbers_left_ = left;
  if (column_->source == Column<Region>::no_source) {
    const std::uint64_t origin = column_->origin;
    for (std::size_t row = 0; row < rows; ++row) numbers[row] += origin;
  } else {
    for (std::size_t row = 0; row < rows; ++row) numbers[row] = unzigzag(numbers[row]);
  }
}

void ColumnReader::read_numbers(Isa isa, std::size_t rows) {
  run_with(std::min(isa, Isa::avx2), [&] { read_stored(rows); });
}

inline void ColumnReader::read_text(ColumnCells cells) {
  StringCursor strings = strings_;
  for (Cell* cell = cells.first; cells.rows > 0; --cells.rows, cell += cells.stride) {
    const Bytes value = strings.next();
    cell->value = value.data();
    cell->size = static_cast<std::uint32_t>(value.size());
  }
  strings_ = strings;
}

inline void ColumnReader::read_literals(ColumnCells cells) {
  IntegerCursor indexes = indexes_;
  const std::span<const Entry> entries = entries_;
  const std::uint8_t* const bytes = string_bytes_;
  for (Cell* cell = cells.first; cells.rows > 0; --cells.rows, cell += cells.stride) {
    const std::uint64_t index = indexes.next();
    if (index >= entries.size()) throw_bad_index();
    cell->value = bytes + entries[index].offset;
    cell->size = entries[index].size;
  }
  indexes_ = indexes;
}

inline void ColumnReader::read_copies(std::size_t distance, ColumnCells cells) {
  IntegerCursor indexes = indexes_;
  const std::span<const Entry> entries = entries_;
  for (Cell* cell = cells.first; cells.rows > 0; --cells.rows, cell += cells.stride) {
    const std::uint64_t index = indexes.next();
    if (index > entries.size()) throw_bad_index();
    const bool is_copy = index == entries.size();
    cell->value = is_copy ? (cell - distance)->value : string_bytes_ + entries[index].offset;
    cell->size = is_copy ? (cell - distance)->size : entries[index].size;
  }
  indexes_ = indexes;
}

template <class Fill>
[[gnu::always_inline]] inline void ColumnReader::spell_numbers(ColumnCells cells, Fill fill) {
  const std::uint64_t* const numbers = &numbers_[1];
  // Bounds that share the leading bits of the numbers, and vectorise better than the true ones.
  std::uint64_t largest = 0;
  std::uint64_t least = ~std::uint64_t{0};
  for (std::size_t row = 0; row < cells.rows; ++row) {
    largest |= numbers[row];
    least &= numbers[row];
  }
  std::array<std::uint8_t, max_digits * max_batch_rows> digits;
  const Digits kind = column_->digits;
  if (kind == Digits::decimal) {
    if (largest >= number_limit) largest = *std::max_element(numbers, numbers + cells.rows);
    if (largest >= number_limit) throw_corrupt("a number has too many digits");
    write_digits(numbers, cells.rows, largest, digits.data());
  } else {
    write_hexadecimal(numbers, cells.rows, first_letter(kind), digits.data());
  }
  const unsigned first_place = top_place(kind, least);
  const bool has_one_length = first_place == top_place(kind, largest);

  const Entry* const entries = entries_.data();
  const std::uint8_t* const bytes = string_bytes_;
  const std::size_t literal_count = column_->literal_count;
  Spelling* const spellings = spellings_.data();
  const auto spell = [&](std::size_t row, Entry pattern) AIVF_INLINE_LAMBDA {
    fill(bytes + pattern.offset, pattern.size, &digits[max_digits * row], spellings[row].data());
    cells.first[row * cells.stride].value = spellings[row].data();
    cells.first[row * cells.stride].size = pattern.size;
  };
  if (column_->indexes.width == 0 && literal_count == 0 && has_one_length) {
    const Span patterns = patterns_[first_place];
    if (patterns.count == 0) throw_bad_index();
    const Entry only = entries[patterns.first];
    for (std::size_t row = 0; row < cells.rows; ++row) spell(row, only);
    return;
  }

  // In a pass of its own, or the loop's chain of dependent steps would be too long to overlap.
  std::array<std::uint8_t, max_batch_rows> places;
  if (has_one_length) {
    std::fill_n(places.begin(), cells.rows, static_cast<std::uint8_t>(first_place));
  } else {
    for (std::size_t row = 0; row < cells.rows; ++row)
      places[row] = static_cast<std::uint8_t>(top_place(kind, numbers[row]));
  }
  IntegerCursor indexes = indexes_;
  const auto by_place = patterns_;
  for (std::size_t row = 0; row < cells.rows; ++row) {
    const std::uint64_t index = indexes.next();
    const Span patterns = by_place[places[row]];
    if (index - literal_count < patterns.count) [[likely]] {
      spell(row, entries[patterns.first + index - literal_count]);
    } else {
      if (index >= literal_count) throw_bad_index();
      cells.first[row * cells.stride].value = bytes + entries[index].offset;
      cells.first[row * cells.stride].size = entries[index].size;
    }
  }
  indexes_ = indexes;
}

void ColumnReader::read_cells(Isa isa, std::size_t place, ColumnCells cells) {
  isa = std::min(isa, Isa::avx2);
  switch (column_->kind) {
    case ColumnKind::text:
      return run_with(isa, [&] { read_text(cells); });
    case ColumnKind::dictionary:
      // Every batch has the same cells, and none is longer than the first.
      if (column_->indexes.width == 0 && cells.first->value != nullptr) return;
      return run_portable([&] { read_literals(cells); });
    case ColumnKind::copy:
      return read_copies(place - column_->source, cells);
    case ColumnKind::numbers:
#if defined(__x86_64__)
      if (isa == Isa::avx2) return run_avx2([&] { spell_numbers(cells, Avx2Fill{}); });
#endif
      return spell_numbers(cells, PortableFill{});
  }
}

}  // namespace aivf::detail
