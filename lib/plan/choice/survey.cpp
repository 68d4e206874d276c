#include "plan/choice/survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "plan/choice/modeller.hpp"
#include "plan/choice/regions.hpp"

namespace aivf::detail {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

/// In bits: what another section must gain. Most of it is there to ride out the noise of samples.
constexpr float price_of_change = 20000;

/// The cheapest series of sections so far that ends in one way.
struct Path {
  float price = infinity;
  std::vector<Section> sections;
};

}  // namespace

// Viterbi's algorithm, with the ways as its states and the regions as its steps.
std::vector<Section> survey(Content& content, Range range) {
  const Level& level = content.writer.level();
  // Where only matches are in question, the answer seldom changes.
  if (!content.scope.may_be_numbers && level.is_fast()) return {{range}};
  const std::vector<Range> regions = find_regions(content.writer.isa(), content.bytes, range);
  if (regions.size() == 1) return {{range}};
  std::vector<Path> paths(ways().size());
  Path best{0, {}};
  Budget budget{level.search_time * static_cast<float>(range.size()) / 4};
  Proposals proposals;
  for (const Range region : regions) {
    const auto size = static_cast<float>(region.size());
    budget.nanoseconds += level.search_time * size / 4;
    Glance glance(content, region, budget);
    const auto extend = [&](float& price, Section& section) {
      const Estimate estimate = section.favourite->estimate(glance);
      price += size * level.price(estimate.bits, estimate.nanoseconds);
      section.range.end = glance.range.end;
      section.bits += size * estimate.bits;
      section.plain_bits += size * glance.plain_bits();
    };
    for (std::size_t way = 0; way < paths.size(); ++way) {
      if (!ways()[way].is_surveyed) continue;
      Path& path = paths[way];
      // To follow a path takes time, and one that lies so far behind could as well begin anew.
      if (path.price > best.price + 4 * price_of_change) path.price = infinity;
      if (path.price < infinity) extend(path.price, path.sections.back());
      proposals.clear();
      ways()[way].propose(glance, proposals);
      if (proposals.empty()) continue;
      float price = best.price + price_of_change;
      Section fresh{region, std::move(proposals[0]), way};
      extend(price, fresh);
      if (price >= path.price) continue;
      path = {price, best.sections};
      path.sections.push_back(std::move(fresh));
    }
    best = *std::ranges::min_element(paths, {}, &Path::price);
  }
  std::vector<Section>& sections = best.sections;
  for (std::size_t i = 1; i < sections.size(); ++i)
    refine_border(content.writer.isa(), content.bytes, sections[i - 1].range, sections[i].range);
  return std::move(sections);
}

}  // namespace aivf::detail
