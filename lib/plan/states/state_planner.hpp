// Decides whether a symbol stream gets a code with states, and how many.
#pragma once

#include <optional>
#include <span>

#include "plan/codes/code_plan.hpp"
#include "plan/level.hpp"
#include "plan/states/state_learner.hpp"

namespace aivf::detail {

/// States seldom save more than this share, so a stream for which that would not pay is let be.
constexpr float best_gain_of_states = 0.4F;

/// Keeps its memory from one stream to the next.
class StatePlanner {
 public:
  /// Nothing unless states gain enough over codes without them, for the time that they take at the
  /// options' level. `histograms` are those of the `slices`.
  std::optional<CodePlan> plan(Isa isa, const CompressOptions& options, const CodePlanner& codes,
                               std::span<const Bytes> slices,
                               std::span<const Histogram> histograms);

 private:
  StateLearner learner_;
};

/// In bits: about what the fewest states must save in a stream with `distinct` symbols.
float price_of_states(const Level& level, std::size_t symbols, unsigned distinct);

/// Whether the options allow states at all, in a block of this size.
bool allows_states(const CompressOptions& options, const CodePlanner& codes,
                   std::size_t block_size);

}  // namespace aivf::detail
