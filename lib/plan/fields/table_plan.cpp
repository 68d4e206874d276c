#include "plan/fields/table_plan.hpp"

#include <algorithm>
#include <utility>

#include "plan/default_level.hpp"
#include "plan/fields/row_sample.hpp"
#include "plan/fields/rows/characters.hpp"

namespace aivf::detail {
namespace {

/// A table with more columns, or with fewer rows for each, cannot repay what each costs in time and
/// in the block's head. It is unrolled, and one with many columns may be.
constexpr std::size_t most_planned_columns = 256;
constexpr std::size_t least_rows_per_column = 8;
constexpr std::size_t many_columns = 32;

constexpr std::size_t sample_share = 16;
constexpr std::size_t most_sample_fields = 6144;
constexpr std::size_t least_sample_rows = 96;
constexpr std::size_t most_sample_rows = 1024;
constexpr std::size_t text_share = 32;
constexpr std::size_t most_sample_text = std::size_t{16} << 10;

/// What a column must save for its description and, up to the default level, for its time.
struct Tolls {
  float bits_per_row;
  float bits_per_column;
};

constexpr Tolls tolls_for(int level) {
  return level <= default_level ? Tolls{0.4F, 3000} : Tolls{0.1F, 600};
}

/// Numbers take longer to read and to spell, and have more streams.
constexpr float number_tolls = 2.5F;

/// A cheaper field is not searched for smaller ones, and those must come below a share of it.
constexpr float least_refined_bits = 10;
constexpr float refined_share = 0.95F;

/// Copies and differences refer to a column that is at most this far back.
constexpr std::size_t copy_reach = 32;
constexpr std::size_t difference_reach = 4;

float real(std::size_t count) { return static_cast<float>(count); }

class Planner {
 public:
  /// `fields` is about how many a row has.
  Planner(Isa isa, int level, Bytes text, const ShapedText& where, std::size_t fields,
          ColumnCost& cost)
      : where_(where),
        tolls_(tolls_for(level)),
        cost_(cost),
        sample_(isa, text, where, sample_size(RowSample(isa, text, where, 64), fields)) {}

  std::optional<TablePlan> plan(Cut cut) {
    std::vector<Field> coarse = sample_.cut_fields(cut, most_planned_columns);
    if (sample_.size() < 2 * sample_runs) return std::nullopt;
    const std::size_t row_bytes = sample_.bytes_in_rows();
    const std::size_t text_size =
        std::min(most_sample_text, (where_.end - where_.begin) / text_share);
    cost_.begin_table(sample_.table_rows(), sample_.size(),
                      std::max<std::size_t>(text_size * sample_.size() / row_bytes, 4));
    toll_ = tolls_.bits_per_row + tolls_.bits_per_column / real(sample_.table_rows());

    std::vector<Field> fields;
    for (Field& field : coarse) {
      field.choice = cost_.best(sample_.values(field));
      refine(std::move(field), fields);
    }
    find_copies(fields);
    if (where_.shape.lines == 1) merge(fields);
    find_differences(fields);
    fields.back().cuts.clear();

    const float rows_per_byte = real(sample_.size()) / real(row_bytes);
    const float plain = cost_.as_text(sample_.values(sample_.rows())).bits * rows_per_byte;
    const float share = real(row_bytes) / real(sample_.bytes_spanned());
    return TablePlan{where_,
                     {fields.begin(), fields.end()},
                     share * total_bits(fields) * rows_per_byte + (1 - share) * plain,
                     plain};
  }

 private:
  static std::size_t sample_size(const RowSample& glance, std::size_t fields) {
    return std::clamp(std::min(glance.table_rows() / sample_share, most_sample_fields / fields),
                      least_sample_rows, most_sample_rows);
  }

  [[nodiscard]] float total_bits(std::span<const Field> fields) const {
    float bits = 0;
    for (const Field& field : fields)
      bits +=
          field.choice.bits + toll_ * (field.choice.kind == ColumnKind::numbers ? number_tolls : 1);
    return bits;
  }

  /// Appends the field, or the smaller ones that it is made of, as the name of a read is.
  void refine(Field field, std::vector<Field>& fields) {
    std::vector<Field> pieces;
    if (field.choice.bits >= least_refined_bits && subfields_tried_ < most_planned_columns / 2) {
      // An unrolled table has gaps in every line anyway.
      pieces = sample_.cut_subfields(field, sample_.size() / (where_.shape.unrolled ? 10 : 64));
      subfields_tried_ += pieces.size();
      for (Field& piece : pieces) piece.choice = cost_.best(sample_.values(piece));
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
    Places last_begins;
    float last_bits = 0;
    for (Field& field : fields) {
      Places begins = field.begins;
      const float bits = field.choice.bits;
      if (field.choice.kind == ColumnKind::copy) field.source = new_places[field.source];
      if (merged.empty() || !absorb(merged.back(), last_begins, last_bits, field))
        merged.push_back(std::move(field));
      new_places.push_back(merged.size() - 1);
      last_begins = std::move(begins);
      last_bits = bits;
    }
    fields = std::move(merged);
  }

  bool absorb(Field& left, const Places& last_begins, float last_bits, Field& right) {
    if (left.is_pinned || right.is_pinned || left.choice.kind != right.choice.kind) return false;
    Values both = sample_.values(left);
    both.ends = right.ends.data();
    both.delimiter_size = right.delimiter_size;
    ColumnChoice choice;
    if (left.choice.kind == ColumnKind::dictionary) {
      choice = cost_.as_dictionary(both);
    } else if (left.choice.kind == ColumnKind::text) {
      both.begins = last_begins.data();
      choice = cost_.as_text(both);
      choice.bits += left.choice.bits - last_bits;
    }
    if (choice.bits > left.choice.bits + right.choice.bits + toll_) return false;
    left.choice = choice;
    left.ends = std::move(right.ends);
    left.delimiter_size = right.delimiter_size;
    left.cuts.insert(left.cuts.end(), right.cuts.begin(), right.cuts.end());
    return true;
  }

  void find_copies(std::vector<Field>& fields) const {
    // A value that is no copy takes an index besides its own cost.
    constexpr float index_bits = 12;
    for (std::size_t place = 1; place < fields.size(); ++place) {
      Field& field = fields[place];
      const Values own = sample_.values(field);
      const float own_bits = field.choice.bits;
      for (std::size_t source = place - std::min(place, copy_reach); source < place; ++source) {
        if (field.choice.bits < 1) break;
        const Values other = sample_.values(fields[source]);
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
        field.source = source;
        field.is_pinned = fields[source].is_pinned = true;
      }
    }
  }

  /// An interval's end is near its start, and its start near the end of the one before.
  void find_differences(std::vector<Field>& fields) const {
    for (std::size_t place = 0; place < fields.size(); ++place) {
      ColumnChoice& choice = fields[place].choice;
      if (choice.kind != ColumnKind::numbers) continue;
      if (choice.differences) fields[place].source = place;
      const std::size_t end = std::min(place + 2, fields.size());
      for (std::size_t source = place - std::min(place, difference_reach); source < end; ++source) {
        const ColumnChoice& other = fields[source].choice;
        if (source == place || other.kind != ColumnKind::numbers) continue;
        const std::size_t lag = source > place ? 1 : 0;
        const float bits = difference_bits(std::span(choice.numbers).subspan(lag), other.numbers);
        if (bits + tolls_.bits_per_row >= choice.number_bits) continue;
        choice.bits += bits - std::exchange(choice.number_bits, bits);
        fields[place].source = source;
      }
    }
  }

  ShapedText where_;
  Tolls tolls_;
  ColumnCost& cost_;
  RowSample sample_;
  float toll_ = 0;  ///< In bits, for each column in each row.
  std::size_t subfields_tried_ = 0;
};

/// What separates the measurements of one sample in VCF.
constexpr std::uint8_t inner_separator = ':';
constexpr std::size_t usual_measurements = 6;
constexpr std::size_t least_fields_with_samples = 14;

/// Whether many of the fields in the middle of a table are like those.
bool has_samples(Bytes table, std::uint8_t separator) {
  constexpr std::size_t reach = 2048;
  const Bytes text = table.subspan(table.size() / 2, std::min(table.size() / 2, reach));
  std::size_t fields = 0;
  std::size_t samples = 0;
  bool is_awaited = false;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i - 1] == separator) {
      ++fields;
      is_awaited = is_digit(text[i]) || text[i] == '.';
    }
    if (text[i] == inner_separator && std::exchange(is_awaited, false)) ++samples;
  }
  return 3 * samples > fields;
}

}  // namespace

std::optional<TablePlan> plan_table(Isa isa, int level, Bytes text, const ShapedText& where,
                                    ColumnCost& cost) {
  const RowShape& shape = where.shape;
  const std::size_t fields = shape.separators + shape.lines;
  const auto as_columns = [&] {
    return Planner(isa, level, text, where, fields, cost)
        .plan({shape.separator, shape.quoted, shape.padded});
  };
  const auto unrolled = [&](std::uint8_t separator, std::size_t subfields) {
    ShapedText cells = where;
    cells.shape.unrolled = true;
    return Planner(isa, level, text, cells, subfields, cost).plan({separator});
  };
  if (fields >= least_fields_with_samples &&
      has_samples(text.subspan(where.begin, where.end - where.begin), shape.separator)) {
    return unrolled(inner_separator, usual_measurements);
  }
  if (fields < many_columns) return as_columns();
  std::optional<TablePlan> best = unrolled('\n', 1);
  if (fields <= most_planned_columns &&
      fields * least_rows_per_column <= RowSample(isa, text, where, sample_runs).table_rows()) {
    std::optional<TablePlan> other = as_columns();
    if (!best || (other && other->bits_per_byte < best->bits_per_byte)) best = std::move(other);
  }
  return best;
}

}  // namespace aivf::detail
