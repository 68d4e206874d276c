#include "plan/text/columns/column_cost.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/fast_log.hpp"
#include "base/zigzag.hpp"
#include "plan/text/syntax/characters.hpp"

namespace aivf::detail {
namespace {

/// What a byte of a list of distinct values costs, by and large.
constexpr float entry_bits_per_byte = 3.5F;
/// Indexes of two bytes are coded in planes, which hides some of their skew.
constexpr float wide_index_bits = 0.4F;
/// Differences and matches make a repeated value cheap, and any other dearer by about this.
constexpr float change_bits = 1;

float real(std::size_t count) { return static_cast<float>(count); }

/// Good to 6%, and the same on every machine.
float rough_exp2(float exponent) {
  const auto whole = static_cast<int>(exponent);
  return std::ldexp(1 + exponent - static_cast<float>(whole), whole);
}

float bits_of_counts(std::span<const std::uint32_t> counts, std::size_t total) {
  float bits = 0;
  for (const std::uint32_t count : counts) {
    if (count > 0) bits += as_float(count) * fast_log2(real(total) / as_float(count));
  }
  return bits;
}

/// What a sample's ids say of the values that only the rest of the table has.
class Census {
 public:
  explicit Census(std::size_t ids) : seen_in_(ids) {}

  void add(std::uint32_t id, std::size_t run) { seen_in_[id] |= 1U << run; }

  /// For a table that is `scale` times as large. Counting rows instead of runs would mistake values
  /// that recur only nearby for common ones.
  [[nodiscard]] float unseen(float scale) const {
    std::array<float, 4> in_runs{};  // None, one, two and more.
    for (const unsigned runs : seen_in_) {
      const unsigned later = runs & (runs - 1);
      ++in_runs[runs == 0 ? 0 : later == 0 ? 1 : (later & (later - 1)) == 0 ? 2 : 3];
    }
    const auto [never, once, twice, often] = in_runs;
    const float at_this_rate = once * (scale - 1);
    // A pair or two may be chance.
    if (twice <= 2) return at_this_rate;
    // Chao's estimate is right if the values are about equally common, and else far too low.
    const float if_even = std::min(once * once / (2 * twice), at_this_rate);
    if (once * often < 2 * twice * twice + 2 * once) return if_even;
    // Names and words grow in number as a power of the rows (Heaps' law).
    const float seen = once + twice + often;
    const float if_skewed = seen * (rough_exp2(fast_log2(scale) * once / seen) - 1);
    return std::clamp(if_skewed, if_even, at_this_rate);
  }

  /// For ids with these counts, if those that are seen in one run share their weight with the
  /// `unseen` ones.
  [[nodiscard]] float bits(std::span<const std::uint32_t> counts, float unseen) const {
    std::size_t total = 0;
    std::size_t rare = 0;
    std::size_t rare_total = 0;
    for (std::size_t id = 0; id < counts.size(); ++id) {
      const bool is_rare = std::has_single_bit(seen_in_[id]);
      total += counts[id];
      rare += is_rare ? 1 : 0;
      rare_total += is_rare ? counts[id] : 0;
    }
    return bits_of_counts(counts, total) +
           real(rare_total) * fast_log2(1 + unseen / real(std::max<std::size_t>(rare, 1)));
  }

 private:
  std::vector<std::uint8_t> seen_in_;
};

/// Prices integers by their lengths in bits. One that repeats the one before is a length of its
/// own.
class LengthModel {
 public:
  void add(std::uint64_t value) {
    const unsigned length = value == latest_ && value > 1 ? repeated : std::bit_width(value);
    ++counts_[length];
    raw_bits_ += length == repeated || length == 0 ? 0 : length - 1;
    latest_ = value;
    ++total_;
  }

  [[nodiscard]] float bits() const { return bits_of_counts(counts_, total_) + real(raw_bits_); }

 private:
  static constexpr unsigned repeated = 65;
  std::array<std::uint32_t, repeated + 1> counts_{};
  std::uint64_t latest_ = 0;
  std::size_t raw_bits_ = 0;
  std::size_t total_ = 0;
};

float mean_size(const ValueSet& set) {
  std::size_t bytes = 0;
  for (std::size_t id = 0; id < set.size(); ++id) bytes += set[id].size() + 1;
  return real(bytes) / real(std::max<std::size_t>(set.size(), 1));
}

}  // namespace

float choice_bits(std::size_t chosen, std::size_t all) {
  const std::array counts{static_cast<std::uint32_t>(chosen),
                          static_cast<std::uint32_t>(all - chosen)};
  return bits_of_counts(counts, all) / real(all);
}

float difference_bits(std::span<const std::uint64_t> numbers,
                      std::span<const std::uint64_t> sources) {
  LengthModel model;
  std::uint64_t source = no_number;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (sources[row] != no_number) source = sources[row];
    if (numbers[row] != no_number && source != no_number) model.add(zigzag(numbers[row] - source));
  }
  return source == no_number ? no_choice : model.bits() / real(numbers.size());
}

void ColumnCost::begin_table(std::size_t table_rows, std::size_t sample_rows,
                             std::size_t text_rows) {
  table_rows_ = table_rows;
  scale_ = std::max(real(table_rows) / real(sample_rows), 1.0F);
  runs_per_row_ = (sample_runs << 16) / sample_rows;
  text_rows_ = text_rows;
}

ColumnChoice ColumnCost::best(Values values) {
  // Neither numbers nor text improve on a dictionary that is this cheap and small.
  constexpr float few_bits = 3;
  ColumnChoice choice = as_dictionary(values);
  const bool is_small = 16 * set_.size() < values.count;
  if (is_small && choice.bits < few_bits) return choice;
  ColumnChoice other = as_numbers(values);
  const bool is_numeric = other.bits < no_choice &&
                          4 * numerals_.literals().size() < values.count &&
                          8 * numerals_.patterns().size() < values.count;
  // A dictionary is the faster, and its estimate the surer.
  if (other.bits + 0.5F < 0.95F * choice.bits) choice = std::move(other);
  if (is_small || is_numeric) return choice;
  other = as_text(values);
  return other.bits < choice.bits ? other : choice;
}

ColumnChoice ColumnCost::as_text(Values values) {
  const std::size_t rows = std::min(text_rows_, values.count);
  const std::size_t first = std::min(values.count / 2, values.count - rows);
  text_.clear();
  for (std::size_t row = first; row < first + rows; ++row) {
    append_bytes(text_, values[row]);
    text_.push_back('\n');
  }
  ColumnChoice choice;
  choice.bits = text_bits(isa_, text_) / real(rows);
  return choice;
}

ColumnChoice ColumnCost::as_dictionary(Values values) {
  const std::size_t rows = values.count;
  set_.clear();
  ids_.resize(rows);
  set_.insert_all(isa_, values, ids_.data());
  ColumnChoice choice;
  if (set_.size() + rows / 16 > rows) return choice;

  std::vector<std::uint32_t> counts(set_.size());
  std::vector<std::uint32_t> changes(set_.size());
  std::vector<std::uint32_t> successors(set_.size());
  std::iota(successors.begin(), successors.end(), 0);
  std::size_t repeats = 0;
  std::size_t foreseen = 0;
  counts[0] = changes[0] = 1;
  Census census(set_.size());
  for (std::size_t row = 0; row < rows; ++row) census.add(ids_[row], run_of(row));
  for (std::size_t row = 1; row < rows; ++row) {
    const std::uint32_t id = ids_[row];
    const std::uint32_t before = ids_[row - 1];
    ++counts[id];
    changes[id] += id != before ? 1 : 0;
    repeats += id == before ? 1 : 0;
    foreseen += std::exchange(successors[before], id) == id ? 1 : 0;
  }
  const float unseen = census.unseen(scale_);
  const float distinct = real(set_.size()) + unseen;
  if (3 * distinct > real(table_rows_)) return choice;

  const float miss = census.bits(changes, unseen) / real(rows - repeats) + change_bits;
  const auto with_hits = [&](std::size_t hits) {
    return choice_bits(hits, rows) + miss * real(rows - hits - 1) / real(rows);
  };
  const auto offer = [&](EntryOrder order, float bits) {
    if (bits >= choice.bits) return;
    choice.bits = bits;
    choice.order = order;
  };
  choice.kind = ColumnKind::dictionary;
  choice.distinct_share = real(set_.size()) / real(rows);
  offer(EntryOrder::frequency, census.bits(counts, unseen) / real(rows));
  offer(EntryOrder::arrival, std::min(with_hits(repeats), with_hits(foreseen)));
  if (set_.size() > 2) offer(EntryOrder::numeric, bits_in_numeric_order(ids_, unseen));
  choice.bits += (distinct > 256 ? wide_index_bits : 0) +
                 distinct * mean_size(set_) * entry_bits_per_byte / real(table_rows_);
  return choice;
}

float ColumnCost::bits_in_numeric_order(std::span<const std::uint32_t> ids, float unseen) {
  // Ties are shuffled. In the order of arrival, each new value would seem to follow the last.
  const std::vector<std::uint32_t> sorted = sorted_ids(set_.size(), [&](std::size_t id) {
    return (numeric_order(set_[id]) + 1) * (1 + 1e-10 * static_cast<double>(id * 97 % 251));
  });
  std::vector<std::uint32_t> ranks(sorted.size());
  for (std::uint32_t rank = 0; rank < ranks.size(); ++rank) ranks[sorted[rank]] = rank;
  LengthModel model;
  std::size_t moves = 0;
  for (std::size_t row = 1; row < ids.size(); ++row) {
    model.add(zigzag(std::uint64_t{ranks[ids[row]]} - ranks[ids[row - 1]]));
    moves += ids[row] != ids[row - 1] ? 1 : 0;
  }
  // The values that the sample lacks lie between its own.
  return (model.bits() + real(moves) * fast_log2(1 + unseen / real(ranks.size()))) /
         real(ids.size());
}

ColumnChoice ColumnCost::as_numbers(Values values) {
  constexpr std::size_t glanced_rows = 64;
  std::array<unsigned, glanced_rows> decimals;
  std::size_t count = 0;
  std::size_t lower = 0;
  std::size_t upper = 0;
  const auto is_other_letter = [](std::uint8_t byte) {
    return is_letter(byte) && !is_hexadecimal_letter(byte);
  };
  const std::size_t step = divide_up(values.count, glanced_rows);
  for (std::size_t row = 0; row < values.count; row += step) {
    const Bytes value = values[row];
    if (value.size() > max_pattern_size || std::ranges::none_of(value, is_digit)) continue;
    decimals[count++] = decimals_of(value);
    const auto letter = std::ranges::find_if(value, is_hexadecimal_letter);
    if (letter != value.end() && std::none_of(letter, value.end(), is_other_letter))
      ++(*letter >= 'a' ? lower : upper);
  }
  if (count == 0) return {};
  // A few may have been rounded badly.
  std::sort(decimals.begin(), decimals.begin() + count);
  const unsigned most = decimals[count - 1 - count / 32];
  ColumnChoice choice = as_numbers(values, {Digits::decimal, most});
  const auto offer = [&](Digits digits) {
    ColumnChoice other = as_numbers(values, {digits, 0});
    if (other.bits < choice.bits) choice = std::move(other);
  };
  // Floats are printed with so many digits in all, rather than after the point.
  if (decimals[0] < most && choice.bits < no_choice) offer(Digits::decimal);
  if (has_hexadecimal_ && 4 * (lower + upper) > count)
    offer(lower > upper ? Digits::lower_hexadecimal : Digits::upper_hexadecimal);
  return choice;
}

ColumnChoice ColumnCost::as_numbers(Values values, Notation notation) {
  const std::size_t rows = values.count;
  ColumnChoice choice;
  ids_.resize(rows);
  choice.numbers.resize(rows);
  if (!numerals_.read(isa_, values, notation, rows / 3, ids_.data(), choice.numbers.data()))
    return {};

  const ValueSet& patterns = numerals_.patterns();
  const ValueSet& literals = numerals_.literals();
  std::vector<std::uint32_t> counts(literals.size() + max_digits * patterns.size());
  std::array<std::uint32_t, max_digits> places{};
  const std::uint64_t origin = *std::min_element(choice.numbers.begin(), choice.numbers.end());
  LengthModel plain;
  std::size_t numbered = 0;
  Census census(counts.size());
  for (std::size_t row = 0; row < rows; ++row) {
    const bool is_literal = ids_[row] >= literal_spelling;
    const auto id = static_cast<std::uint32_t>(is_literal ? ids_[row] - literal_spelling
                                                          : ids_[row] + literals.size());
    ++counts[id];
    census.add(id, run_of(row));
    if (is_literal) continue;
    ++places[ids_[row] % max_digits];
    ++numbered;
    plain.add(choice.numbers[row] - origin);
  }
  const float unseen = census.unseen(scale_);
  const float entry_bytes = std::max(mean_size(patterns), mean_size(literals));
  const std::span<const std::uint64_t> numbers = choice.numbers;
  const float differences = difference_bits(numbers.subspan(1), numbers);
  choice.kind = ColumnKind::numbers;
  choice.notation = notation;
  choice.differences = differences < plain.bits() / real(rows);
  choice.number_bits = std::min(differences, plain.bits() / real(rows));
  choice.bits = choice.number_bits +
                (census.bits(counts, unseen) - bits_of_counts(places, numbered)) / real(rows) +
                unseen * entry_bytes * entry_bits_per_byte / real(table_rows_);
  return choice;
}

}  // namespace aivf::detail
