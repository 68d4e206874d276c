// Text that is made of rows or records, column by column.
#include "plan/choice/modeller.hpp"
#include "plan/ways/way.hpp"

namespace aivf::detail {

void propose_text(Glance& glance, Proposals& proposals) {
  if (glance.text_plan == nullptr) return;
  constexpr float nanoseconds = 1.8F;
  const auto estimate = [](Glance& seen) {
    return Estimate{seen.repetition().bits / 2, doubt_of_guess, nanoseconds, true};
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
