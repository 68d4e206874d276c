// Cuts content into parts and picks a way to write each, from samples alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "plan/estimate/match_probe.hpp"
#include "plan/parts/effort.hpp"
#include "plan/parts/layout_tracker.hpp"
#include "plan/parts/part.hpp"

namespace aivf::detail {

/// What the content may turn out to be.
struct Scope {
  bool has_numbers = true;
  bool has_programs = false;
  Foreknowledge known{};
};

class Partitioner {
 public:
  Partitioner(Isa isa, Bytes content, const Scope& scope, const Effort& effort,
              BufferOf<std::uint32_t>& memory);

  /// The parts cover the range, which is not empty, in order. Ranges must come in order too.
  std::vector<Part> parts(std::size_t begin, std::size_t end);

  /// A range as one part, in place of parts().
  Part as_matches(std::size_t begin, std::size_t end);

  MatchProbe& probe() { return probe_; }

 private:
  struct Chunk;

  Chunk measure(std::size_t begin, std::size_t end);
  std::vector<Chunk> measure_all(std::size_t begin, std::size_t end);
  float match_cost(const Sample& sample, float plain_cost);

  Isa isa_;
  Bytes content_;
  Scope scope_;
  Effort effort_;
  MatchProbe probe_;
  LayoutTracker tracker_;
  float state_share_ = 1;
  std::size_t next_state_check_ = 0;
};

}  // namespace aivf::detail
