#include "plan/numbers/array_search.hpp"

#include <algorithm>
#include <limits>

#include "plan/numbers/differences.hpp"
#include "plan/numbers/lags.hpp"
#include "plan/numbers/scale_search.hpp"
#include "transform/numbers/records.hpp"

namespace aivf::detail {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

/// A later filter, which is slower or has more planes, must come below this share of the best so
/// far, since the rest is the noise of a sample.
constexpr float later_filter_share = 0.99F;
/// Most arrays are aligned and little-endian, and a near tie is only noise.
constexpr float other_placement_share = 0.995F;
/// A second stride gains at most about this much, so a filter that is further behind gets none.
constexpr float share_after_second_stride = 0.7F;

/// A filter that is no further behind may yet be the better one.
constexpr float most_excess = 1.06F;

/// Records gain at most about this much on the best filter.
constexpr float least_records_share = 0.55F;

/// Few channels that are alike can hide their number from the period.
constexpr unsigned most_hidden_channels = 4;
constexpr std::size_t differences_per_window = 24;
constexpr std::size_t decimals_per_window = 6;

/// In nanoseconds: rating a filter, for each window; and looking for a row, for each byte.
constexpr float time_to_rate = 400;
constexpr float time_for_rows = 0.4F;
constexpr float time_saved = 0.4F;
constexpr std::size_t most_rewarded = std::size_t{128} << 10;

Filter delta(ElementFormat format, unsigned stride, unsigned second_stride = 0) {
  return {format, Transform::delta, stride, second_stride};
}

/// Calls `visit` with up to `most` elements of each window, which have `reach` bytes before them
/// and a whole word at them.
template <class Visit>
[[gnu::always_inline]] inline void for_some_elements(const Sample& sample, unsigned width,
                                                     unsigned phase, std::size_t reach,
                                                     std::size_t most, const Visit& visit) {
  const Bytes block = sample.block();
  // An odd number of elements, so that every channel is met.
  const std::size_t step = width * ((Sample::window_size / width / most - 1) | 1);
  for (const Range& window : sample.windows()) {
    const std::size_t end =
        std::min(window.end, block.size() - std::min<std::size_t>(block.size(), widest_element));
    std::size_t at = round_up(std::max(window.begin, reach), width) + phase;
    for (std::size_t left = most; left > 0 && at < end; --left, at += step) visit(&block[at]);
  }
}

float mean_difference_bits(const Sample& sample, const PlacedFilter& placed) {
  return run_with(std::min(sample.isa(), Isa::avx2), [&sample, placed] {
    const ElementFormat format = placed.filter.format;
    const std::size_t distance = std::size_t{placed.filter.stride} * format.width;
    unsigned bits = 0;
    unsigned count = 0;
    for_some_elements(sample, format.width, placed.phase, distance, differences_per_window,
                      [&](const std::uint8_t* element) AIVF_INLINE_LAMBDA {
                        bits += difference_bits(format, element, distance);
                        ++count;
                      });
    return count == 0 ? infinity : static_cast<float>(bits) / static_cast<float>(count);
  });
}

bool holds_decimals(const Sample& sample, ElementFormat format, unsigned phase) {
  std::array<std::uint64_t, decimals_per_window * Sample::most_windows> words;
  std::size_t count = 0;
  for_some_elements(
      sample, format.width, phase, 0, decimals_per_window,
      [&](const std::uint8_t* element) { words[count++] = load_word(format, element); });
  return find_places(sample.isa(), format.width, {words.data(), count}).has_value();
}

class ArraySearch {
 public:
  ArraySearch(const Sample& sample, const Foreknowledge& known, Budget& budget)
      : sample_(sample), known_(known), hint_(known.elements), budget_(budget) {}

  ArrayFacts run() {
    if (!has_format() && budget_.nanoseconds <= 0) return {};
    period_ = hint_.size > 0 && !has_format() && hint_.size <= longest_record
                  ? Period{hint_.size, hint_.size}
                  : find_period(sample_, budget_);
    if (period_.closest == 0 && !has_format()) return {};
    if (hint_.size <= 1 || !has_format()) cost_ = sample_.cost();
    try_widths();
    // Where no parser will run, some of its time goes into the search.
    if (later_filter_share * cost_ < known_.bits_to_beat)
      budget_.nanoseconds +=
          time_saved * static_cast<float>(std::min(sample_.stretch().size(), most_rewarded));
    try_rotation();
    const std::vector<RatedFilter> once = closest_differences();
    for (const RatedFilter& each : once) try_second_strides(each.placed);
    for (const PlacedFilter& placed : known_.filters) offer(placed, 1);
    // Before rows, which may use up the budget.
    ArrayFacts facts{{}, try_records()};
    if (!once.empty()) try_rows(once[0].placed);

    try_other_order();

    if (best_ != PlacedFilter{}) {
      std::ranges::stable_sort(rated_, {}, [&](const RatedFilter& each) {
        return each.placed == best_ ? -1 : each.bits;
      });
      facts.filters = std::move(rated_);
    }
    return facts;
  }

 private:
  [[nodiscard]] bool has_format() const { return is_element_width(hint_.size); }

  void offer(const PlacedFilter& placed, float share = later_filter_share) {
    if (std::ranges::count(rated_, placed, &RatedFilter::placed) > 0) return;
    const bool is_needed = (has_format() || is_placed_) && rated_.size() < 2;
    if (!budget_.afford(time_to_rate * static_cast<float>(sample_.windows().size())) && !is_needed)
      return;
    const float cost = sample_.cost(placed);
    rated_.push_back({placed, cost});
    if (placed.filter.transform == Transform::none) planes_cost_ = std::min(planes_cost_, cost);
    if (cost >= cost_ * share) return;
    cost_ = cost;
    best_ = placed;
  }

  /// Calls `visit` with each byte order and phase that is not ruled out, the likeliest first.
  template <class Visit>
  void for_each_placement(unsigned width, const Visit& visit) const {
    const bool knows_order = hint_.size > 0 && has_format();
    for (const bool big_endian : {false, true}) {
      if (width == 1 ? big_endian : knows_order && big_endian != hint_.big_endian) continue;
      for (unsigned phase = 0; phase < (known_.is_aligned ? 1 : width); ++phase)
        visit(ElementFormat{width, big_endian}, phase);
    }
  }

  void try_widths() {
    // Its planes are offered whatever they cost, since a mapping needs the format.
    if (has_format()) return try_format(closest_placement(hint_.size));
    // Low bytes of decimals look like noise or never change, which hides where they begin.
    for (const unsigned width : {sizeof(double), sizeof(float)}) {
      if (period_.closest % width != 0 || !known_.may_be_decimals) continue;
      std::optional<PlacedFilter> decimals;
      for_each_placement(width, [&](ElementFormat format, unsigned phase) {
        if (!decimals && holds_decimals(sample_, format, phase)) decimals = {{format}, phase};
      });
      if (!decimals) continue;
      cost_ = infinity;
      is_placed_ = true;
      return try_format(*decimals);
    }
    for (const unsigned width : {1, 2, 3, 4, 8}) {
      if (width == 1 || period_.shortest % width == 0 ||
          (period_.closest % width == 0 && width % period_.shortest == 0)) {
        try_format(closest_placement(width));
      }
    }
  }

  [[nodiscard]] PlacedFilter closest_placement(unsigned width) const {
    const unsigned stride = std::max(period_.shortest / width, 1U);
    if (width == 1 || (known_.is_aligned && has_format()))
      return {{{width, width > 1 && hint_.big_endian}}};
    PlacedFilter best{{{width}}};
    float least = infinity;
    for_each_placement(width, [&](ElementFormat format, unsigned phase) {
      const float bits = mean_difference_bits(sample_, {delta(format, stride), phase});
      if (bits >= least * other_placement_share) return;
      least = bits;
      best = {{format}, phase};
    });
    return best;
  }

  void try_format(const PlacedFilter& planes) {
    const ElementFormat format = planes.filter.format;
    if (format.width > 1) offer(planes);
    PlacedFilter best{delta(format, 1), planes.phase};
    float least = mean_difference_bits(sample_, best);
    const auto try_stride = [&](unsigned stride) {
      const PlacedFilter placed{delta(format, stride), planes.phase};
      const float bits = mean_difference_bits(sample_, placed);
      if (bits >= least * later_filter_share) return;
      least = bits;
      best = placed;
    };
    for (unsigned stride = 2; stride <= most_hidden_channels; ++stride) try_stride(stride);
    for (const unsigned lag : {period_.shortest, period_.closest}) {
      if (lag % format.width == 0 && lag / format.width > most_hidden_channels)
        try_stride(lag / format.width);
    }
    offer(best);
  }

  /// Floats of random signs have large differences wherever they are taken to begin. But their top
  /// byte is the cheapest that changes.
  void try_rotation() {
    const PlacedFilter planes{{best_.filter.format}, best_.phase};
    const auto [width, was_big_endian] = planes.filter.format;
    if (width == 1 || width == 3 || hint_.kind == ElementKind::integer) return;
    // It gains a bit an element at most.
    if (best_.filter.transform == Transform::delta &&
        (planes_cost_ - cost_) * static_cast<float>(width) > 1)
      return;
    // It costs no more time than plain planes, so it needs no margin.
    if (is_placed_ || (known_.is_aligned && has_format()))
      return offer({{planes.filter.format, Transform::rotate}, planes.phase}, 1);
    const auto costs = sample_.plane_costs({{{width}}});
    unsigned top = 0;
    for (unsigned plane = 1; plane < width; ++plane) {
      if (costs[plane] > 0 && (costs[top] == 0 || costs[plane] < costs[top])) top = plane;
    }
    for_each_placement(width, [&](ElementFormat format, unsigned phase) {
      if (phase == (format.big_endian ? top : (top + 1) % format.width))
        offer({{format, Transform::rotate}, phase}, format.big_endian ? other_placement_share : 1);
    });
  }

  /// Differences hardly show on which side of a top byte its lower ones lie.
  void try_other_order() {
    PlacedFilter other = best_;
    const auto [width, big_endian] = other.filter.format;
    if (width != 2 || has_format() || other.filter.transform != Transform::delta) return;
    other.filter.format.big_endian = !big_endian;
    other.phase = 1 - other.phase;
    offer(other, big_endian ? 1 : other_placement_share);
  }

  /// Those that a second stride may make the best. Two channels can pass for one wide number.
  [[nodiscard]] std::vector<RatedFilter> closest_differences() const {
    std::vector<RatedFilter> closest = rated_;
    std::erase_if(closest, [&](const RatedFilter& each) {
      return each.placed.filter.transform != Transform::delta ||
             share_after_second_stride * each.bits >= std::min(cost_, known_.bits_to_beat);
    });
    std::ranges::stable_sort(closest, {}, &RatedFilter::bits);
    while (closest.size() > 1 && closest.back().bits > most_excess * closest[0].bits)
      closest.pop_back();
    return closest;
  }

  void try_second_strides(const PlacedFilter& once) {
    const ElementFormat format = once.filter.format;
    // Two channels that are alike pass for one.
    const unsigned channels = std::max(once.filter.stride, 2U);
    if (once.filter.stride == 1) offer({delta(format, 1, 1), once.phase});
    offer({delta(format, channels, 1), once.phase});
    offer({delta(format, channels, channels), once.phase});
  }

  std::optional<RecordPlan> try_records() {
    // Long runs of one byte make its neighbour look as close as the next record.
    const unsigned size = period_.shortest > 1 ? period_.shortest : period_.closest;
    if (has_format() || size <= 2 || (is_placed_ && size == best_.filter.format.width) ||
        least_records_share * cost_ >= known_.bits_to_beat) {
      return std::nullopt;
    }
    return find_fields(sample_, size, budget_);
  }

  /// Rows take the longest to look for, and need neighbours that are alike.
  void try_rows(const PlacedFilter& once) {
    const ElementFormat format = once.filter.format;
    const std::size_t reach =
        std::min(sample_.block().size() / format.width, longest_row * least_rows);
    if (best_.filter.transform != Transform::delta || best_.filter.second_stride >= shortest_row ||
        !budget_.afford(time_for_rows * static_cast<float>(reach))) {
      return;
    }
    if (const unsigned row = find_row(sample_, once); row > 0) {
      offer({delta(format, row), once.phase});
      offer({delta(format, once.filter.stride, row), once.phase});
    }
  }

  const Sample& sample_;
  const Foreknowledge& known_;
  const ElementHint& hint_;
  Budget& budget_;
  std::vector<RatedFilter> rated_;
  Period period_;
  bool is_placed_ = false;  ///< The format and the phase are certain.
  PlacedFilter best_;
  float cost_ = infinity;
  float planes_cost_ = infinity;
};

}  // namespace

PlacedFilter place_filter(const Sample& sample, const Filter& filter) {
  PlacedFilter best{filter, 0};
  if (filter.format.width == 1 || filter.transform == Transform::none) return best;
  float least = other_placement_share * sample.cost(best);
  for (unsigned phase = 1; phase < filter.format.width; ++phase) {
    const float cost = sample.cost({filter, phase});
    if (cost >= least) continue;
    least = cost;
    best.phase = phase;
  }
  return best;
}

ArrayFacts search_array(const Sample& sample, const Foreknowledge& known, Budget& budget) {
  constexpr std::size_t most_searched_windows = 8;
  if (sample.windows().size() <= most_searched_windows)
    return ArraySearch(sample, known, budget).run();
  const auto [begin, end] = sample.stretch();
  const Sample thinner(sample.isa(), sample.block(), begin, end, most_searched_windows);
  ArrayFacts facts = ArraySearch(thinner, known, budget).run();
  // The whole sample decides among those that are close, and makes them comparable to other ways.
  std::erase_if(facts.filters,
                [limit = facts.filters.empty() ? 0 : most_excess * facts.filters[0].bits](
                    const RatedFilter& each) { return each.bits > limit; });
  for (RatedFilter& each : facts.filters) each.bits = sample.cost(each.placed);
  std::ranges::stable_sort(facts.filters, {}, &RatedFilter::bits);
  return facts;
}

}  // namespace aivf::detail
