// Reads the values of a column as numbers and the patterns that spell them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "plan/text/columns/value_set.hpp"
#include "plan/text/columns/values.hpp"
#include "transform/fields/patterns.hpp"

namespace aivf::detail {

/// A row's spelling is the id of its pattern times max_digits plus its number's top_place(), or
/// this plus the id of its literal.
constexpr std::uint32_t literal_spelling = 1U << 31;

/// The number of a row that has a literal.
constexpr std::uint64_t no_number = ~std::uint64_t{0};

struct Notation {
  Digits digits = Digits::decimal;
  /// Fractions are filled up with zeros to so many digits, so that 1.5 and 1.25 are near each
  /// other.
  unsigned decimals = 0;
};

class NumeralReader {
 public:
  /// Gives each value a spelling and a number, unless that takes more than `most` patterns and
  /// literals.
  bool read(Isa isa, Values values, Notation notation, std::size_t most, std::uint32_t* spellings,
            std::uint64_t* numbers);

  [[nodiscard]] const ValueSet& patterns() const { return patterns_; }
  [[nodiscard]] const ValueSet& literals() const { return literals_; }

  /// All values that differ only in their digits.
  struct Outline {
    /// For each digit of the number, from the highest, its place in the value or `absent`.
    std::array<std::uint8_t, max_digits> sources;
    /// Has a hole for each of those. Any other digits, such as an exponent's, stay in the pattern.
    std::array<std::uint8_t, max_pattern_size> holes;
    enum Kind : std::uint8_t { one_pattern, many_patterns, literal } kind;
    std::uint32_t pattern;

    static constexpr std::uint8_t absent = 0x80;
  };

  /// A cache of outlines, which is found by where a value's digits are.
  struct alignas(128) Recent {
    std::array<std::uint8_t, max_pattern_size> zeroed;
    Outline outline;
    std::uint32_t size;
  };

 private:
  static constexpr unsigned recent_bits = 8;

  template <class Gather>
  bool read_with(Values values, std::uint32_t* spellings, std::uint64_t* numbers);
  template <unsigned lanes>
  const Recent* outline_of(Bytes value, Digits digits, Recent* recents);
  bool look_up(Bytes value, Recent& recent);
  void add_outline(Bytes value);
  std::uint32_t pattern_of(Bytes value, const Outline& outline);
  std::uint32_t literal_of(Bytes value);
  [[nodiscard]] bool has_too_many() const { return patterns_.size() + literals_.size() > most_; }

  Notation notation_;
  std::size_t most_ = 0;
  std::vector<Recent> recents_ = std::vector<Recent>(std::size_t{1} << recent_bits);
  ValueSet outline_ids_;
  std::vector<Outline> outlines_;
  ValueSet patterns_;
  ValueSet literals_;
};

/// The digits after a value's first point, if it has one.
unsigned decimals_of(Bytes value);

/// Rises with the number that a value begins with. Values without one come last.
double numeric_order(Bytes value);

}  // namespace aivf::detail
