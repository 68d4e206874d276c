// The ways for arrays of numbers and for binary records.
#include "plan/choice/modeller.hpp"
#include "plan/numbers/record_search.hpp"
#include "plan/numbers/table_maker.hpp"
#include "plan/ways/way.hpp"
#include "transform/numbers/records.hpp"
#include "transform/numbers/sparse.hpp"

namespace aivf::detail {
namespace {

/// For a pass over the elements, and for a byte of content.
constexpr float nanoseconds_per_pass = 0.4F;

/// Writes the bytes before the first whole unit, and hands the rest to `write`.
template <class Write>
void write_aligned(Content& content, Range range, std::size_t unit, std::size_t phase,
                   const Write& write) {
  const Range array = range.aligned(unit, phase);
  write_as_bytes(content, {range.begin, array.begin});
  if (array.size() > 0) write(content.writer, content.at(array));
  content.writer.spend(2 * nanoseconds_per_pass, array.size());
}

/// What a mapping gains shows only once its result has been modelled, so its `bits` are a guess.
template <class Write>
Proposal mapping(Glance& glance, float bits, std::size_t least_sketch, const Write& write) {
  const RatedFilter& best = glance.array().filters[0];
  return {.estimate =
              [bits](Glance&) {
                return Estimate{bits, doubt_of_guess, 2 * nanoseconds_per_pass, true};
              },
          .write =
              [placed = best.placed, write](Content& content, Range range) {
                const ElementFormat format = placed.filter.format;
                write_aligned(content, range, format.width, placed.phase,
                              [&](Modeller& writer, Bytes array) { write(writer, format, array); });
              },
          .least_sketch = least_sketch};
}

}  // namespace

void write_filtered(Content& content, Range range, const PlacedFilter& placed) {
  Filter filter = placed.filter;
  // Plain planes are the same in either order, and this one is faster.
  if (filter.transform == Transform::none) filter.format.big_endian = false;
  write_aligned(
      content, range, filter.format.width, placed.phase,
      [&](Modeller& writer, Bytes array) { write_filter(writer, writer.isa(), filter, array); });
}

void propose_filters(Glance& glance, Proposals& proposals) {
  std::span<const RatedFilter> filters = glance.array().filters;
  const auto most = static_cast<std::size_t>(1 + glance.content.writer.level().caution);
  filters = filters.first(std::min(filters.size(), most));
  for (const RatedFilter& rated : filters) {
    const auto estimate = [rated, range = glance.range](Glance& seen) {
      const float bits = seen.range == range ? rated.bits : seen.sample.cost(rated.placed);
      // Planes may gain from states and matches of their own.
      return Estimate{bits, 2 * doubt_of_sample, nanoseconds_per_pass};
    };
    proposals.push_back(
        {.estimate = estimate, .write = [placed = rated.placed](Content& content, Range range) {
           write_filtered(content, range, placed);
         }});
    // A piece lacks the rows above it.
    const Filter& filter = rated.placed.filter;
    proposals.back().least_sketch =
        64 * std::size_t{filter.format.width} * std::max(filter.stride, filter.second_stride);
  }
}

void propose_records(Glance& glance, Proposals& proposals) {
  const std::optional<RecordPlan>& plan = glance.array().records;
  if (!plan) return;
  // Each field is judged by the better of two noisy estimates.
  constexpr float optimism = 1.03F;
  const auto estimate = [plan](Glance& seen) {
    return Estimate{optimism * cost_of_records(seen.sample, *plan), 4 * doubt_of_sample,
                    3 * nanoseconds_per_pass};
  };
  const auto write = [plan](Content& content, Range range) {
    write_aligned(content, range, plan->size, plan->phase, [&](Modeller& writer, Bytes array) {
      write_records(writer, plan->fields, array);
    });
  };
  proposals.push_back(
      {.estimate = estimate, .write = write, .least_sketch = 4 * least_records * plan->size});
}

void propose_sparse(Glance& glance, Proposals& proposals) {
  const std::optional<std::uint64_t> fill = glance.mappings().fill;
  if (!fill) return;
  proposals.push_back(mapping(glance, 0.75F * glance.array().filters[0].bits, 0,
                              [fill](Modeller& writer, auto format, Bytes array) {
                                write_sparse(writer, writer.isa(), format, *fill, array);
                              }));
}

void propose_scaled(Glance& glance, Proposals& proposals) {
  const std::optional<Scale> usual = glance.mappings().scale;
  if (!usual) return;
  const auto write = [usual, kind = glance.content.scope.elements.kind](Modeller& writer, auto,
                                                                        Bytes array) {
    for (const auto& [size, scale] : cut_by_scale(writer.isa(), *usual, kind, array)) {
      write_scaled(writer, writer.isa(), scale, array.first(size));
      array = array.subspan(size);
    }
  };
  proposals.push_back(mapping(glance, 0.3F * glance.array().filters[0].bits, SIZE_MAX, write));
}

void propose_lookup(Glance& glance, Proposals& proposals) {
  const std::optional<float> index_bits = glance.mappings().index_bits;
  if (!index_bits) return;
  const float bits = std::min(*index_bits, 0.8F * glance.array().filters[0].bits);
  proposals.push_back(
      mapping(glance, bits, SIZE_MAX, [](Modeller& writer, auto format, Bytes array) {
        if (const auto table = make_value_table(writer, writer.isa(), format, array))
          return write_lookup(writer, *table, array);
        writer.begin_part(PartModel::bytes, array.size());
        writer.stream(array);
      }));
}

}  // namespace aivf::detail
