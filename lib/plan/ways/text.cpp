// Text that is made of rows or records, column by column.
#include "plan/choice/modeller.hpp"
#include "plan/ways/way.hpp"

namespace aivf::detail {

void propose_text(Glance& glance, Proposals& proposals) {
  if (glance.text_plan == nullptr) return;
  // Columns save about half of what matches leave. That must pay for the time that their values
  // take at both ends, beyond that of a parser.
  constexpr float nanoseconds_per_value = 32;
  constexpr float nanoseconds_of_parser = 0.9F;
  const float bits = glance.repetition().bits / 2;
  const float extra =
      nanoseconds_per_value * glance.text_plan->values_per_byte - nanoseconds_of_parser;
  if (bits < glance.content.writer.level().bits_per_nanosecond() * extra) return;
  constexpr float nanoseconds = 1.8F;
  const auto estimate = [bits](Glance&) {
    return Estimate{bits, doubt_of_guess, nanoseconds, true};
  };
  const auto write = [plan = *glance.text_plan](Content& content, Range range) {
    Modeller& writer = content.writer;
    writer.text_finder().write(writer.isa(), plan, content.at(range), writer);
    writer.spend(nanoseconds, range.size());
  };
  // Columns take long to fill their dictionaries, so a piece would make them look a third too
  // large.
  proposals.push_back({.estimate = estimate, .write = write, .least_sketch = SIZE_MAX});
}

}  // namespace aivf::detail
