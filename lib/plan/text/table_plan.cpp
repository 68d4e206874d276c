#include "plan/text/table_plan.hpp"

#include <algorithm>
#include <utility>

#include "plan/text/syntax/characters.hpp"

namespace aivf::detail {
namespace {

/// The bits that a column must save, in each row and in all, for its time and its description.
constexpr float row_toll = 0.8F;
constexpr float column_toll = 1000;

/// Numbers take longer to read and to spell, and have more streams.
constexpr float number_tolls = 2.5F;

/// A cheaper field is not searched for smaller ones, and those must come below a share of it.
constexpr float least_refined_bits = 10;
constexpr float refined_share = 0.95F;

/// Where the sample's pairs are mostly distinct, their estimate may be too low by this.
constexpr float doubted_bits = 3;

/// Copies and differences refer to a column that is at most this far back.
constexpr std::size_t copy_reach = 32;
constexpr std::size_t difference_reach = 4;

/// How many of a field's values are looked at to see what it is made of, and how far.
constexpr std::size_t voters = 16;
constexpr std::size_t voter_reach = 48;

float real(std::size_t count) { return static_cast<float>(count); }

/// A column in the making, with its places in the rows of the sample.
struct Field : ColumnPlan {
  std::vector<std::uint32_t> begins;
  std::vector<std::uint32_t> ends;
  bool is_pinned = false;  ///< It has a source or is one, so it must stay as it is.
};

std::vector<TableText::Row> sample_of(std::span<const TableText::Row> rows, std::size_t wanted) {
  if (wanted >= rows.size()) return {rows.begin(), rows.end()};
  const std::size_t length = wanted / sample_runs;
  std::vector<TableText::Row> sample;
  for (std::size_t run = 0; run < sample_runs; ++run) {
    const auto some =
        rows.subspan((rows.size() - length) * (2 * run + 1) / (2 * sample_runs), length);
    sample.insert(sample.end(), some.begin(), some.end());
  }
  return sample;
}

/// The punctuation that comes first in most values. Words have punctuation between them too, but
/// they are better left to matches.
std::uint8_t next_delimiter(Values values, bool must_have_digits) {
  std::array<std::uint8_t, 0x80> votes{};
  std::size_t digits = 0;
  std::size_t size = 0;
  for (std::size_t voter = 0; voter < voters; ++voter) {
    Bytes value = values[voter * values.count / voters];
    value = value.first(std::min(value.size(), voter_reach));
    digits += std::ranges::count_if(value, is_digit);
    size += value.size();
    const auto found = std::ranges::find_if(value, [](std::uint8_t byte) {
      return byte >= ' ' && !is_alphanumeric(byte) && byte != '.' && byte != '"';
    });
    if (found != value.end()) ++votes[*found];
  }
  const auto most = std::ranges::max_element(votes);
  if (2U * *most <= voters || (must_have_digits && 6 * digits <= size)) return 0;
  return static_cast<std::uint8_t>(most - votes.begin());
}

class Planner {
 public:
  Planner(Isa isa, const TableText& table, ColumnCost& cost)
      : isa_(isa),
        table_(table),
        toll_(row_toll + column_toll / real(table.rows.size())),
        cost_(cost) {
    constexpr std::size_t sample_share = 16;
    constexpr std::size_t least_rows = 64;
    constexpr std::size_t most_rows = 4096;
    constexpr std::size_t most_values = 6144;
    constexpr std::size_t most_text = std::size_t{16} << 10;
    const std::size_t rows = table.rows.size();
    const std::size_t wanted =
        std::min(rows / sample_share, most_values / table.suffix_sizes.size());
    sample_ = sample_of(table.rows, std::clamp(wanted, least_rows, most_rows));
    std::size_t bytes = 1;
    for (const TableText::Row row : sample_) bytes += row.end - table.begins[row.first];
    const std::size_t text_rows =
        std::min(rows / sample_share / 2, most_text * sample_.size() / bytes);
    cost.begin_table(rows, sample_.size(), std::max(text_rows, least_rows / 4));
  }

  std::vector<ColumnPlan> plan(std::size_t& spare_columns) {
    std::vector<Field> fields;
    for (Field& field : whole_values()) {
      field.choice = cost_.best(values(field));
      refine(std::move(field), spare_columns, fields);
    }
    find_copies(fields);
    find_differences(fields);
    merge(fields);
    if (!is_path(fields) || !table_.has_recurring_rows()) return {fields.begin(), fields.end()};
    ColumnPlan whole{{{fields.back().cuts.back().next}}, {}};
    whole.choice.kind = ColumnKind::dictionary;
    whole.choice.order = EntryOrder::rows;
    return {whole};
  }

 private:
  /// Neighbouring areas on a map have the same points, but in reverse, which no match can follow.
  [[nodiscard]] bool is_path(std::span<const Field> fields) const {
    constexpr std::size_t least_points = 8192;
    const auto is_coordinate = [](const Field& field) {
      const bool is_smooth = field.choice.differences || field.choice.order == EntryOrder::numeric;
      return is_smooth && field.choice.bits >= least_refined_bits;
    };
    return table_.rows.size() >= least_points && fields.size() > 1 &&
           std::ranges::all_of(fields, is_coordinate);
  }

  [[nodiscard]] Values values(const Field& field) const {
    return {table_.text, field.begins.data(), field.ends.data(), sample_.size(),
            field.suffix_size()};
  }

  [[nodiscard]] Field cut_off(std::vector<std::uint32_t> begins, Cut cut) const {
    Field field{{{cut}, {}}, std::move(begins), std::vector<std::uint32_t>(sample_.size())};
    table_.cut(isa_, cut, sample_, field.begins.data(), field.ends.data());
    return field;
  }

  /// A value that never changes joins the suffix of the one before.
  [[nodiscard]] std::vector<Field> whole_values() const {
    std::vector<Field> fields;
    const std::vector<std::uint32_t>& sizes = table_.suffix_sizes;
    for (std::uint32_t next = 0; next < sizes.size();) {
      std::vector<std::uint32_t> begins = cut_off({}, {next}).ends;
      const std::uint32_t after = ++next;
      while (next < sizes.size() && table_.is_constant(next, sample_) &&
             table_.is_constant(next, table_.rows)) {
        ++next;
      }
      Field& field = fields.emplace_back(cut_off(std::move(begins), {next}));
      std::uint32_t own_end = 0;
      table_.cut(isa_, {after}, std::span(sample_).first(1), nullptr, &own_end);
      field.cuts[0].suffix_size = sizes[after - 1] + field.ends[0] - own_end;
    }
    return fields;
  }

  [[nodiscard]] float total_bits(std::span<const Field> fields) const {
    float bits = 0;
    for (const Field& field : fields)
      bits +=
          field.choice.bits + toll_ * (field.choice.kind == ColumnKind::numbers ? number_tolls : 1);
    return bits;
  }

  /// Appends the field, or the smaller ones that it is made of, as the name of a read is.
  void refine(Field field, std::size_t& spare_columns, std::vector<Field>& fields) {
    constexpr std::size_t most_pieces = 32;
    std::vector<Field> pieces;
    Field rest = field;
    while (field.choice.bits >= least_refined_bits &&
           pieces.size() < std::min(spare_columns, most_pieces)) {
      Cut cut = field.cuts[0];
      if ((cut.delimiter = next_delimiter(values(rest), pieces.empty())) == 0) break;
      rest.begins = pieces.emplace_back(cut_off(std::move(rest.begins), cut)).ends;
    }
    if (!pieces.empty()) {
      spare_columns -= pieces.size();
      pieces.push_back(std::move(rest));
      for (Field& piece : pieces) piece.choice = cost_.best(values(piece));
      merge(pieces);
    }
    if (pieces.size() > 1 && total_bits(pieces) < refined_share * total_bits({&field, 1})) {
      std::move(pieces.begin(), pieces.end(), std::back_inserter(fields));
    } else {
      fields.push_back(std::move(field));
    }
  }

  /// Joins neighbours that say much about each other, or that are too cheap to be worth a column.
  void merge(std::vector<Field>& fields) {
    std::vector<Field> merged;
    std::vector<std::size_t> new_places;
    // Text is judged in pairs, so that a long run of it takes no more time for each field.
    std::vector<std::uint32_t> last_begins;
    float last_bits = 0;
    for (Field& field : fields) {
      std::vector<std::uint32_t> begins = field.begins;
      const float bits = field.choice.bits;
      if (merged.empty() || !absorb(merged.back(), last_begins, last_bits, field))
        merged.push_back(std::move(field));
      new_places.push_back(merged.size() - 1);
      last_begins = std::move(begins);
      last_bits = bits;
    }
    fields = std::move(merged);
    for (Field& field : fields) {
      if (field.choice.source != Column<Bytes>::no_source)
        field.choice.source = new_places[field.choice.source];
    }
  }

  bool absorb(Field& left, std::span<const std::uint32_t> last_begins, float last_bits,
              Field& right) {
    if (left.is_pinned || right.is_pinned) return false;
    const auto both_are = [&](ColumnKind kind) {
      return left.choice.kind == kind && right.choice.kind == kind;
    };
    Values both = values(right);
    both.begins = left.begins.data();
    ColumnChoice choice;
    if (both_are(ColumnKind::text)) {
      both.begins = last_begins.data();
      choice = cost_.as_text(both);
      choice.bits += left.choice.bits - last_bits;
    } else if (both_are(ColumnKind::dictionary)) {
      choice = cost_.as_dictionary(both);
      choice.bits += doubted_bits * choice.distinct_share;
    }
    // As a date and its time are one number.
    if (right.choice.kind == ColumnKind::numbers && left.choice.bits < least_refined_bits / 2 &&
        both[0].size() <= max_pattern_size) {
      ColumnChoice other = cost_.as_numbers(both);
      if (other.bits < choice.bits) choice = std::move(other);
    }
    if (choice.bits > left.choice.bits + right.choice.bits + toll_) return false;
    left.choice = std::move(choice);
    left.ends = std::move(right.ends);
    if (right.cuts[0].delimiter == 0) left.cuts.clear();
    left.cuts.insert(left.cuts.end(), right.cuts.begin(), right.cuts.end());
    return true;
  }

  void find_copies(std::vector<Field>& fields) const {
    // A value that is no copy takes an index besides its own cost.
    constexpr float index_bits = 12;
    for (std::size_t place = 1; place < fields.size(); ++place) {
      Field& field = fields[place];
      const Values own = values(field);
      const float own_bits = field.choice.bits;
      for (std::size_t source = place - std::min(place, copy_reach); source < place; ++source) {
        if (field.choice.bits < 1) break;
        const Values other = values(fields[source]);
        std::size_t row = 0;
        std::size_t misses = 0;
        std::size_t size = 0;
        std::size_t missed_size = 0;
        for (; row < own.count && misses < 8 + row / 2; ++row) {
          const bool is_missed = !std::ranges::equal(own[row], other[row]);
          misses += is_missed ? 1 : 0;
          size += own.size_of(row) + 1;
          missed_size += is_missed ? own.size_of(row) + 1 : 0;
        }
        const float bits = choice_bits(misses, row) + index_bits * real(misses) / real(row) +
                           own_bits * real(missed_size) / real(size);
        if (bits >= 0.8F * field.choice.bits) continue;
        field.choice = {};
        field.choice.kind = ColumnKind::copy;
        field.choice.bits = bits;
        field.choice.source = source;
        field.is_pinned = fields[source].is_pinned = true;
      }
    }
  }

  /// An interval's end is near its start, and its start near the end of the one before.
  void find_differences(std::vector<Field>& fields) const {
    for (std::size_t place = 0; place < fields.size(); ++place) {
      ColumnChoice& choice = fields[place].choice;
      if (choice.kind != ColumnKind::numbers) continue;
      const std::size_t end = std::min(place + 2, fields.size());
      for (std::size_t source = place - std::min(place, difference_reach); source < end; ++source) {
        const ColumnChoice& other = fields[source].choice;
        if (source == place || other.kind != ColumnKind::numbers) continue;
        const std::size_t lag = source > place ? 1 : 0;
        const float bits = difference_bits(std::span(choice.numbers).subspan(lag), other.numbers);
        if (bits + row_toll / 2 >= choice.number_bits) continue;
        choice.bits += bits - std::exchange(choice.number_bits, bits);
        choice.source = source;
        fields[place].is_pinned = fields[source].is_pinned = true;
      }
    }
  }

  Isa isa_;
  const TableText& table_;
  float toll_;  ///< In bits, for each column in each row.
  ColumnCost& cost_;
  std::vector<TableText::Row> sample_;
};

}  // namespace

std::vector<ColumnPlan> plan_table(Isa isa, const TableText& table, ColumnCost& cost,
                                   std::size_t& spare_columns) {
  return Planner(isa, table, cost).plan(spare_columns);
}

}  // namespace aivf::detail
