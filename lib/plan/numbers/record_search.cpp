#include "plan/numbers/record_search.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "plan/numbers/differences.hpp"

namespace aivf::detail {
namespace {

constexpr std::array<unsigned, 4> field_widths{1, 2, 4, 8};

/// Enough records to tell where a carry goes, and enough for a byte's entropy.
constexpr std::size_t records_for_fields = 32;
constexpr std::size_t records_for_cost = 256;

/// In bits a record. Fewer fields are faster, and bytes that never change should join a neighbour.
constexpr float price_of_field = 0.25F;
/// Most records are little-endian, and a near tie is only noise.
constexpr float big_endian_handicap = 1.02F;

/// The sampled records, by their numbers in the block. Each has a whole record before it, and one
/// and a word after it.
struct Records {
  const std::uint8_t* block;
  std::size_t size;
  std::size_t first;
  std::size_t count;

  [[nodiscard]] const std::uint8_t* pick(std::size_t i, std::size_t picks) const {
    const std::size_t begin = i * count / picks;
    return block + (first + begin + uneven_place(begin, count / picks)) * size;
  }
};

/// Those of the sample's stretch, and more after it if those are few.
std::optional<Records> records_in(const Sample& sample, std::size_t size) {
  const std::size_t all = sample.block().size() / size;
  const std::size_t unusable = 2 + divide_up(2 * widest_element, size);
  if (all < least_records + unusable) return std::nullopt;
  const std::size_t usable = all - unusable;
  const auto [begin, end] = sample.stretch();
  const std::size_t count = std::min(usable, std::max((end - begin) / size, records_for_cost));
  return Records{sample.block().data(), size, 1 + std::min(begin / size, usable - count), count};
}

using FieldBits = std::array<float, field_widths.size()>;

/// For a field of each width at each offset.
std::vector<FieldBits> field_bits(Isa isa, const Records& records, bool big_endian) {
  std::vector<std::array<unsigned, field_widths.size()>> sums(records.size);
  run_with(isa, [&] {
    for (std::size_t i = 0; i < records_for_fields; ++i) {
      const std::uint8_t* record = records.pick(i, records_for_fields);
      for (std::size_t offset = 0; offset < records.size; ++offset) {
#pragma GCC unroll 4
        for (std::size_t k = 0; k < field_widths.size(); ++k)
          sums[offset][k] +=
              difference_bits({field_widths[k], big_endian}, record + offset, records.size);
      }
    }
  });
  std::vector<FieldBits> bits(records.size);
  for (std::size_t offset = 0; offset < records.size; ++offset) {
    for (std::size_t k = 0; k < field_widths.size(); ++k)
      bits[offset][k] = static_cast<float>(sums[offset][k]) / records_for_fields + price_of_field;
  }
  return bits;
}

/// The fields with the smallest differences that fill a record from `phase` on. With their bits.
std::pair<float, RecordPlan> cheapest_fields(const std::vector<FieldBits>& bits, unsigned phase,
                                             bool big_endian) {
  struct Rest {
    float bits = 0;
    unsigned width = 0;
  };
  const std::size_t size = bits.size();
  std::vector<Rest> rests(size + 1);
  for (std::size_t done = size; done-- > 0;) {
    rests[done].bits = std::numeric_limits<float>::infinity();
    for (std::size_t k = 0; k < field_widths.size() && done + field_widths[k] <= size; ++k) {
      const float total = bits[(phase + done) % size][k] + rests[done + field_widths[k]].bits;
      if (total <= rests[done].bits) rests[done] = {total, field_widths[k]};
    }
  }
  RecordPlan plan{{}, phase, size};
  for (std::size_t done = 0; done < size; done += rests[done].width)
    plan.fields.push_back({rests[done].width, big_endian && rests[done].width > 1});
  return {rests[0].bits * (big_endian ? big_endian_handicap : 1), plan};
}

float column_bits(Isa isa, std::span<const std::uint8_t* const> picked, std::size_t record_size,
                  std::size_t offset, ElementFormat format, std::size_t column_size) {
  std::array<std::uint64_t, records_for_cost> values;
  std::array<std::uint64_t, records_for_cost> differences;
  std::uint64_t changing_bits = 0;
  for (std::size_t i = 0; i < picked.size(); ++i) {
    const std::uint8_t* field = picked[i] + offset;
    values[i] = top_aligned(format, field) >> format.spare_bits();
    differences[i] = folded_difference(format, field, record_size);
    changing_bits |= (values[i] ^ values[0]) | differences[i];
  }
  std::array<float, 2> bits{};
  for (unsigned shift = 0; shift < 64 && changing_bits >> shift != 0; shift += 8) {
    std::array<Histogram, 2> counts{};
    for (std::size_t i = 0; i < picked.size(); ++i) {
      ++counts[0][values[i] >> shift & 255];
      ++counts[1][differences[i] >> shift & 255];
    }
    for (std::size_t k = 0; k < bits.size(); ++k)
      bits[k] += bits_per_symbol(isa, counts[k], column_size);
  }
  return std::min(bits[0], bits[1]);
}

}  // namespace

std::optional<RecordPlan> find_fields(const Sample& sample, unsigned record_size, Budget& budget) {
  constexpr float nanoseconds_per_byte = 500;
  const std::optional<Records> records = records_in(sample, record_size);
  if (!records || !budget.afford(nanoseconds_per_byte * static_cast<float>(record_size + 16)))
    return std::nullopt;
  RecordPlan best;
  float least = std::numeric_limits<float>::infinity();
  for (const bool big_endian : {false, true}) {
    const std::vector<FieldBits> bits = field_bits(sample.isa(), *records, big_endian);
    // Some field begins within any stretch as long as the widest.
    for (unsigned phase = 0; phase < std::min(record_size, widest_element); ++phase) {
      auto [total, plan] = cheapest_fields(bits, phase, big_endian);
      if (total >= least - price_of_field / 2) continue;
      least = total;
      best = std::move(plan);
    }
  }
  return best.fields.size() > 1 ? std::optional(best) : std::nullopt;
}

float cost_of_records(const Sample& sample, const RecordPlan& plan) {
  const auto& [fields, phase, size] = plan;
  const Records records = records_in(sample, size).value();
  std::array<const std::uint8_t*, records_for_cost> picked;
  const std::size_t picks = std::min(records.count, picked.size());
  for (std::size_t i = 0; i < picks; ++i) picked[i] = records.pick(i, picks);
  float bits = 0;
  std::size_t offset = phase;
  for (const ElementFormat field : fields) {
    bits += column_bits(sample.isa(), {picked.data(), picks}, size, offset, field,
                        sample.block().size() / size);
    offset += field.width;
  }
  return bits / static_cast<float>(size);
}

}  // namespace aivf::detail
