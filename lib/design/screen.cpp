// All types at one budget are independent, so vectors run across types and no lane is ever
// compared with another. The best split is not tracked: Screen::scan finds it again for the few
// entries that the trees reach.
#include "design/screen.hpp"

#include <cmath>
#include <cstring>

namespace aivf::detail {
namespace {

// Vectors go by reference, as passing them by value depends on the instruction set.
template <unsigned kWidth>
struct Lanes {
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores a dependent size in an alias.
  typedef double Vector __attribute__((vector_size(kWidth * sizeof(double))));
  Vector value;

  void load(const double* from) { std::memcpy(&value, from, sizeof value); }
  void store(double* to) const { std::memcpy(to, &value, sizeof value); }
  void raise_to(const Lanes& other) { value = value > other.value ? value : other.value; }
  void raise_to_sum(const double* first, const double* second) {
    Lanes sum;
    Lanes addend;
    sum.load(first);
    addend.load(second);
    sum.value += addend.value;
    raise_to(sum);
  }
};

}  // namespace

Screen::Screen(const Problem& problem)
    : problem_(problem),
      padded_types_((problem.type_count() + kGroup - 1) / kGroup * kGroup),
      // An odd number of cache lines, so that the columns fall into different sets.
      stride_(std::size_t{kGroup} * ((problem.size / kBlock + 1) * kBlock + 1)),
      parents_(problem.type_count()),
      stop_costs_(padded_types_, kInfeasible),
      row_(padded_types_ + 1),
      root_costs_(problem.size + 1) {
  constexpr std::size_t kLine = kGroup * sizeof(double);
  const std::size_t entries = stride_ * 2 * (padded_types_ / kGroup);
  storage_ = std::make_unique_for_overwrite<double[]>(entries + kGroup);
  void* start = storage_.get();
  std::size_t space = (entries + kGroup) * sizeof(double);
  table_ = static_cast<double*>(std::align(kLine, entries * sizeof(double), start, space));

  bands_.resize(padded_types_ / kGroup);
  for (unsigned type = 0; type < problem.type_count(); ++type) {
    Band& band = bands_[type / kGroup];
    band.lowest_odds = std::min(band.lowest_odds, problem.odds[type][0]);
    band.highest_odds = std::max(band.highest_odds, problem.odds[type][0]);
  }
  for (const unsigned side : {0U, 1U}) {
    odds_[side].assign(padded_types_, 0.5);
    children_[side].assign(padded_types_, 0);
    for (unsigned type = 0; type < problem.type_count(); ++type) {
      const Shape::Child child = branch_of(problem.shape, type, side);
      odds_[side][type] = problem.odds[type][side];
      children_[side][type] = child.is_symbol ? padded_types_ : child.index;
      if (!child.is_symbol) parents_[child.index] = {column(type, side), 1 / odds_[side][type]};
    }
  }
}

// A whole group shares its band, so that the band does not depend on the vector width.
void Screen::choose_bands(unsigned first_budget, Search search) {
  for (Band& band : bands_) {
    band.begin = 0;
    band.end = first_budget + kBlock;
    if (search == Search::full) continue;
    const unsigned reach = 2 + first_budget / 16;
    band.begin = std::max(static_cast<unsigned>(band.lowest_odds * first_budget), reach) - reach;
    band.end = static_cast<unsigned>(band.highest_odds * band.end) + reach + 1;
  }
}

// For a block of budgets at once, tries the splits whose two halves lie before the block. The
// results wait in the block's own entries of the left column.
template <unsigned kWidth>
void Screen::search_older_splits(unsigned type, unsigned first_budget) {
  const Band& band = bands_[type / kGroup];
  double* left = column(type, 0);
  const double* right = column(type, 1) + std::size_t{kGroup} * first_budget;
  std::array<Lanes<kWidth>, kBlock> best;
  for (auto& lanes : best) lanes.value = typename Lanes<kWidth>::Vector{} + kInfeasible;
  const auto try_split = [&](std::size_t split, std::size_t budgets) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < budgets; ++i) {
      best[i].raise_to_sum(left + kGroup * split, right - kGroup * (split - i));
    }
  };
  if (band.begin < kBlock && first_budget > 0) {
#pragma GCC unroll 8
    for (std::size_t split = 1; split < kBlock; ++split) try_split(split, split);
  }
  const std::size_t end = std::min(band.end, first_budget);
  for (std::size_t split = std::max(band.begin, kBlock); split < end; ++split)
    try_split(split, kBlock);
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kBlock; ++i) best[i].store(left + kGroup * (first_budget + i));
}

// Finishes one budget with the most lopsided splits, where one half lies in the budget's own block.
template <unsigned kWidth>
void Screen::search_newer_splits(unsigned budget) {
  const unsigned first_budget = budget / kBlock * kBlock;

  const std::size_t most = first_budget == 0 ? budget - 1 : budget - first_budget;
  const bool may_stop = problem_.spare_codewords && budget < problem_.size;
  for (unsigned type = 0, end = padded_types_; type < end; type += kWidth) {
    const Band& band = bands_[type / kGroup];
    const double* left = column(type, 0);
    const double* right = column(type, 1);
    Lanes<kWidth> best;
    best.load(left + std::size_t{kGroup} * budget);
    Lanes<kWidth> other = best;
    if (may_stop) other.load(&stop_costs_[type]);
    if (band.begin < kBlock || band.end > first_budget) {
      for (std::size_t few = most; few > 0; --few) {
        best.raise_to_sum(left + kGroup * few, right + kGroup * (budget - few));
        other.raise_to_sum(left + kGroup * (budget - few), right + kGroup * few);
      }
    }
    best.raise_to(other);
    best.store(&row_[type]);
  }
}

template <unsigned kWidth>
void Screen::publish_row(unsigned budget) {
  root_costs_[budget] = row_[0];
  row_[padded_types_] = 1 + row_[0];
  const double* row = row_.data();
  for (const unsigned side : {0U, 1U}) {
    const unsigned* children = children_[side].data();
    const double* odds = odds_[side].data();
    for (std::size_t type = 0, end = padded_types_; type < end; type += kWidth) {
      Lanes<kWidth> costs{};
#pragma GCC unroll 8
      for (unsigned i = 0; i < kWidth; ++i) costs.value[i] = row[children[type + i]];
      Lanes<kWidth> scaled;
      scaled.load(odds + type);
      scaled.value *= costs.value;
      scaled.store(column(static_cast<unsigned>(type), side) + std::size_t{kGroup} * budget);
    }
  }
}

template <unsigned kWidth>
void Screen::tabulate(Search search) {
  for (unsigned budget = 0; budget <= problem_.size; ++budget) {
    if (budget % kBlock == 0) {
      choose_bands(budget, search);
      for (unsigned type = 0; type < padded_types_; type += kWidth) {
        search_older_splits<kWidth>(type, budget);
      }
    }
    if (budget >= 2) search_newer_splits<kWidth>(budget);
    if (budget >= 1) publish_row<kWidth>(budget);
  }
}

double Screen::height(std::span<const double> x) const {
  double highest = kInfeasible;
  for (unsigned type = 0; type < x.size(); ++type) {
    if (problem_.allowed[type]) highest = std::max(highest, tree_cost(type) - x[type]);
  }
  return highest;
}

void Screen::sweep(std::span<const double> x, Search search) {
  for (unsigned type = 0; type < x.size(); ++type) {
    stop_costs_[type] = problem_.allowed[type] ? x[type] : kInfeasible;
  }
  std::copy(stop_costs_.begin(), stop_costs_.end(), row_.begin());
  if (problem_.isa == Isa::portable) run_portable([&] { tabulate<2>(search); });
#if defined(__x86_64__)
  if (problem_.isa == Isa::avx2) run_avx2([&] { tabulate<4>(search); });
  if (problem_.isa == Isa::avx512) run_avx512([&] { tabulate<8>(search); });
#endif

  // Every entry is a mean of stop costs and of 1 + OPT(0, d), so these bound its magnitude.
  double magnitude = 0;
  for (const auto* costs : {&stop_costs_, &root_costs_}) {
    for (const double cost : *costs) {
      if (cost != kInfeasible) magnitude = std::max(magnitude, std::abs(cost));
    }
  }
  // A level rounds three times, and its odds are off by a few roundings more.
  rounding_ = 8 * std::numeric_limits<double>::epsilon() * (1 + magnitude);
}

}  // namespace aivf::detail
