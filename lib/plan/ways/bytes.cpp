// Bytes as they are, with states if those pay.
#include "plan/choice/modeller.hpp"
#include "plan/estimate/states.hpp"
#include "plan/ways/way.hpp"

namespace aivf::detail {
namespace {

Estimate estimate_bytes(Glance& glance) {
  const Content& content = glance.content;
  // States cannot explain repeats, and byte planes get states of their own.
  const std::vector<RatedFilter>& filters = glance.array().filters;
  const bool has_planes = !filters.empty() && filters[0].placed.filter.format.width > 1 &&
                          filters[0].bits < 0.93F * glance.plain_bits();
  const float share =
      glance.is_noise() || has_planes || glance.repetition().gain() > best_gain_of_states
          ? 1
          : share_with_states(content.writer.isa(), content.writer.states(),
                              content.at(glance.range), content.bytes.size());
  constexpr float nanoseconds_with_states = 2;
  return {share * glance.plain_bits(), doubt_of_sample + (1 - share) / 2,
          share < 1 ? nanoseconds_with_states : 0};
}

}  // namespace

void write_as_bytes(Content& content, Range range) {
  if (range.size() == 0) return;
  content.writer.begin_part(PartModel::bytes, range.size());
  content.writer.stream(content.at(range));
}

void propose_bytes(Glance& glance, Proposals& proposals) {
  // Matches are never much worse on prose or markup, and to make sure would take long.
  const Modeller& writer = glance.content.writer;
  if (glance.content.scope.may_be_file && glance.is_text() &&
      glance.plain_bits() > least_bits_of_prose &&
      (writer.states() == nullptr ||
       (writer.level().is_fast() && glance.repetition().matches > 0.001F))) {
    return;
  }
  proposals.push_back({.estimate = estimate_bytes, .write = write_as_bytes, .is_joinable = true});
}

}  // namespace aivf::detail
