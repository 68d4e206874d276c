#include "plan/choice/glance.hpp"

#include <cmath>

#include "plan/choice/modeller.hpp"

namespace aivf::detail {
namespace {

/// Its windows grow with the root of the size: 2 up to 16 KiB, 4 for 64 KiB, and 16 for 1 MiB. They
/// are the same at every level, so that a higher one sees all that a lower one does.
Sample sample_of(const Content& content, Range range) {
  const auto with = [&](std::size_t windows) {
    return Sample(content.writer.isa(), content.bytes, range.begin, range.end, windows);
  };
  const auto windows = static_cast<std::size_t>(
      std::ceil(std::sqrt(std::max(static_cast<float>(range.size()) / 4096, 4.0F))));
  Sample sample = with(windows);
  // Those that fall on a file's padding show nothing, so a short file gets others for them.
  const auto is_padding = [&](Range window) { return is_one_byte(content.at(window)); };
  constexpr std::size_t enough = 8;
  if (content.scope.may_be_file && windows < enough &&
      std::ranges::any_of(sample.windows(), is_padding)) {
    sample = with(enough);
  }
  return sample;
}

template <class Fact, class Find>
const Fact& remembered(std::optional<Fact>& fact, const Find& find) {
  if (!fact) fact = find();
  return *fact;
}

}  // namespace

Glance::Glance(Content& content, Range range, Budget& budget, const TextProposal* text_plan)
    : content(content),
      range(range),
      sample(sample_of(content, range)),
      budget(budget),
      text_plan(text_plan) {}

float Glance::plain_bits() {
  return remembered(plain_bits_, [&] { return sample.cost(); });
}

bool Glance::is_text() {
  return remembered(is_text_, [&] { return content.scope.elements.size == 0 && sample.is_text(); });
}

std::optional<Machine> Glance::machine() {
  return remembered(machine_, [&] {
    return content.scope.may_be_file && !is_text() ? guess_machine(sample) : std::nullopt;
  });
}

const Repetition& Glance::repetition() {
  return remembered(repetition_, [&] {
    // Text that is mostly matches has no other way to be compared with, unless it has records.
    const bool is_open = text_plan != nullptr || !is_text() || plain_bits() < least_bits_of_prose ||
                         !content.writer.level().is_fast();
    Repetition seen = content.probe.repetition(sample, plain_bits(), is_open ? 0 : 0.6F);
    seen.bits = std::min(
        seen.bits, plain_bits() * (1 - repeated_share(content.repeats, range.begin, range.end)));
    return seen;
  });
}

const ArrayFacts& Glance::array() {
  return remembered(array_, [&] {
    // Images can pass for text, so a long stretch of it is searched unless matches explain it.
    constexpr std::size_t long_text = std::size_t{128} << 10;
    if (!content.scope.may_be_numbers || text_plan != nullptr || plain_bits() == 0 ||
        (is_text() && (range.size() < long_text || repetition().gain() > 0.15F)) ||
        (machine() && repetition().bits > plain_bits() / 4)) {
      return ArrayFacts{};
    }
    std::vector<PlacedFilter>& good = content.good_filters;
    ArrayFacts facts = search_array(sample,
                                    {content.scope.elements, content.scope.is_aligned,
                                     content.scope.may_map, repetition().bits, good},
                                    budget);
    if (!facts.filters.empty() && facts.filters[0].bits < repetition().bits) {
      constexpr std::size_t most_kept = 5;
      std::erase(good, facts.filters[0].placed);
      good.insert(good.begin(), facts.filters[0].placed);
      good.resize(std::min(good.size(), most_kept));
    }
    return facts;
  });
}

const Mappings& Glance::mappings() {
  return remembered(mappings_, [&] {
    if (!content.scope.may_map || array().filters.empty()) return Mappings{};
    const auto& [filter, phase] = array().filters[0].placed;
    // Planes of narrow elements lose little by gaps in their values, and a pass over so many
    // elements is slow.
    if (filter.format.width <= 2 && content.writer.level().is_fast()) return Mappings{};
    Mappings found = find_mappings(sample.isa(), filter.format, content.scope.elements.kind,
                                   content.at(range.aligned(filter.format.width, phase)));
    // The few windows of a short program easily show zeros or a table, which matches take care of.
    constexpr std::size_t short_file = std::size_t{64} << 10;
    if (content.scope.may_be_file && content.bytes.size() < short_file &&
        content.writer.level().is_fast() && repetition().bits < array().filters[0].bits)
      return Mappings{.scale = found.scale};
    return found;
  });
}

}  // namespace aivf::detail
