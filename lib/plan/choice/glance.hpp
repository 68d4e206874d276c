// What a few samples show of a range of content. Each fact is found when a way first asks for it.
#pragma once

#include <algorithm>
#include <optional>

#include "plan/choice/content.hpp"
#include "plan/estimate/programs.hpp"
#include "plan/numbers/array_search.hpp"
#include "plan/numbers/mappings.hpp"
#include "plan/text/text_finder.hpp"

namespace aivf::detail {

/// Text of fewer bits a byte is digits, bases or the like, whose matches may not pay.
constexpr float least_bits_of_prose = 4.2F;

inline bool is_one_byte(Bytes bytes) {
  return bytes.empty() || std::equal(bytes.begin() + 1, bytes.end(), bytes.begin());
}

class Glance {
 public:
  /// The dearer searches are made only while `budget` lasts.
  Glance(Content& content, Range range, Budget& budget, const TextProposal* text_plan = nullptr);

  /// In bits per byte: the order-0 entropy, with the code.
  float plain_bits();
  /// Whether a code would gain next to nothing.
  bool is_noise() { return plain_bits() > 7.7F; }
  bool is_text();
  std::optional<Machine> machine();
  const Repetition& repetition();
  /// How the bytes look as numbers.
  const ArrayFacts& array();
  const Mappings& mappings();

  Content& content;
  const Range range;
  const Sample sample;
  Budget& budget;
  const TextProposal* const text_plan;  ///< If the range lies in text that is made of records.

 private:
  std::optional<float> plain_bits_;
  std::optional<bool> is_text_;
  std::optional<std::optional<Machine>> machine_;
  std::optional<Repetition> repetition_;
  std::optional<ArrayFacts> array_;
  std::optional<Mappings> mappings_;
};

}  // namespace aivf::detail
