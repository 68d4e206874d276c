// Three passes: deal the slices out to many small groups, merge groups while that pays or they are
// too many, then move each slice to the group whose code suits it best.
#include "plan/codes/clustering.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "plan/estimate/entropy.hpp"

namespace aivf::detail {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

/// High enough to keep a slice with new symbols away, unless it is otherwise a far better fit.
constexpr float absent_cost = 32;

struct Group {
  Histogram counts{};
  Entropy entropy;
  std::size_t members = 1;
};

class Clusterer {
 public:
  Clusterer(Isa isa, std::span<const Histogram> histograms, const CodePlanner& planner,
            std::size_t block_size, std::size_t most)
      : isa_(isa),
        histograms_(histograms),
        planner_(planner),
        block_size_(block_size),
        most_(most),
        group_of_(histograms.size()) {
    groups_.reserve(std::min(most, histograms.size()));
  }

  std::vector<Cluster> run() {
    deal();
    merge();
    if (std::ranges::any_of(groups_, [](const Group& each) { return each.members > 2; }))
      reassign();
    std::vector<Cluster> clusters(groups_.size());
    for (std::size_t i = 0; i < histograms_.size(); ++i) {
      clusters[group_of_[i]].counts += histograms_[i];
      clusters[group_of_[i]].members.push_back(i);
    }
    std::erase_if(clusters, [](const Cluster& cluster) { return cluster.members.empty(); });
    return clusters;
  }

 private:
  /// The bits that coding both with one code would add, less the price of a second code.
  [[nodiscard]] float merge_cost(const Group& one, const Group& other) const {
    const Entropy& a = one.entropy;
    const Entropy& b = other.entropy;
    const Entropy both = entropy_of(isa_, one.counts, other.counts);
    return both.bits - a.bits - b.bits + planner_.price(both.distinct) -
           planner_.price(a.distinct) - planner_.price(b.distinct) -
           planner_.price_of_tables(std::min(a.distinct, b.distinct), block_size_, total_bits_);
  }

  void deal() {
    // A slice that is this much of a code's price from every group may be the first of many.
    constexpr float founding_share = 0.45F;
    // Once the groups are as many as the codes may be, only another kind of data founds one. Else
    // the start of an archive would use up the codes.
    constexpr float late_founding_share = 2;
    constexpr std::size_t most_groups_per_code = 5;
    // Among so few, merging finds the others sooner.
    constexpr std::size_t few_slices = 12;
    std::vector<SymbolCosts> costs;
    std::size_t latest = 0;
    for (std::size_t i = 0; i < histograms_.size(); ++i) {
      const Histogram& counts = histograms_[i];
      const Entropy slice = entropy_of(isa_, counts);
      total_bits_ += slice.bits;
      const float tolerance = (groups_.size() < most_ ? founding_share : late_founding_share) *
                              planner_.price(slice.distinct);
      Entropy both;
      const auto fits = [&](const Group& group) {
        both = entropy_of(isa_, group.counts, counts);
        return both.bits - group.entropy.bits - slice.bits <= tolerance;
      };
      bool placed = i > 0 && fits(groups_[latest]);
      if (!placed && i > 0 && histograms_.size() > few_slices) {
        costs.resize(groups_.size());
        costs[latest] = symbol_costs(isa_, groups_[latest].counts, absent_cost / 2);
        latest = cheapest(counts, costs);
        placed = fits(groups_[latest]) || groups_.size() == most_groups_per_code * most_;
      }
      if (placed) {
        groups_[latest].counts += counts;
        groups_[latest].entropy = both;
        ++groups_[latest].members;
      } else {
        latest = groups_.size();
        groups_.push_back({counts, slice});
      }
      group_of_[i] = latest;
    }
  }

  void merge() {
    const std::size_t count = groups_.size();
    std::vector<float> costs(count * count, infinity);
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = 0; b < a; ++b) costs[b * count + a] = merge_cost(groups_[a], groups_[b]);
    }
    for (std::size_t left = count; left > 1; --left) {
      const std::size_t pair = std::min_element(costs.begin(), costs.end()) - costs.begin();
      if (costs[pair] >= 0 && left <= most_) break;
      const std::size_t kept = pair / count;
      const std::size_t gone = pair % count;
      groups_[kept].entropy = entropy_of(isa_, groups_[kept].counts += groups_[gone].counts);
      groups_[kept].members += std::exchange(groups_[gone].members, 0);
      std::replace(group_of_.begin(), group_of_.end(), gone, kept);
      for (std::size_t other = 0; other < count; ++other) {
        costs[std::min(gone, other) * count + std::max(gone, other)] = infinity;
        if (groups_[other].members == 0 || other == kept) continue;
        costs[std::min(kept, other) * count + std::max(kept, other)] =
            merge_cost(groups_[kept], groups_[other]);
      }
    }
  }

  void reassign() {
    std::vector<SymbolCosts> costs;
    std::vector<std::size_t> alive;
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      if (groups_[group].members == 0) continue;
      alive.push_back(group);
      costs.push_back(symbol_costs(isa_, groups_[group].counts, absent_cost));
    }
    if (alive.size() == 1) return;
    for (std::size_t i = 0; i < histograms_.size(); ++i) {
      if (groups_[group_of_[i]].members > 1) group_of_[i] = alive[cheapest(histograms_[i], costs)];
    }
  }

  [[nodiscard]] std::size_t cheapest(const Histogram& counts,
                                     const std::vector<SymbolCosts>& costs) const {
    std::size_t best = 0;
    float least = infinity;
    for (std::size_t i = 0; i < costs.size(); ++i) {
      const float bits = cost_bits(isa_, counts, costs[i]);
      if (bits >= least) continue;
      least = bits;
      best = i;
    }
    return best;
  }

  Isa isa_;
  std::span<const Histogram> histograms_;
  const CodePlanner& planner_;
  std::size_t block_size_;
  std::size_t most_;
  std::vector<Group> groups_;
  std::vector<std::size_t> group_of_;
  float total_bits_ = 0;
};

}  // namespace

std::vector<Cluster> cluster_histograms(Isa isa, std::span<const Histogram> histograms,
                                        const CodePlanner& planner, std::size_t block_size,
                                        std::size_t most) {
  return Clusterer(isa, histograms, planner, block_size, most).run();
}

}  // namespace aivf::detail
