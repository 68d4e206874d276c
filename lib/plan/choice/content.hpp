// A block, or a stream that is modelled again, with what the planner keeps about it.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "aivf/stream.hpp"
#include "plan/estimate/match_probe.hpp"
#include "plan/level.hpp"
#include "plan/matches/match_parser.hpp"

namespace aivf::detail {

class Modeller;

/// What the content may turn out to be.
struct Scope {
  bool may_be_file = false;  ///< So it may hold anything: records of text, programs, members.
  bool may_be_numbers = true;
  bool may_map = true;  ///< A scale, a table or a fill value may still help.
  ElementHint elements{};
  bool is_aligned = false;  ///< It begins with a whole element.
};

/// What is kept from one content to the next, at one depth.
struct Workshop {
  /// By level, after the scout.
  std::array<std::unique_ptr<MatchParser>, 1 + levels.size()> parsers;
  BufferOf<std::uint32_t> probe_memory;
};

class Content {
 public:
  Content(Modeller& writer, Workshop& workshop, Bytes bytes, const Scope& scope,
          std::span<const Repeat> repeats = {})
      : writer(writer),
        bytes(bytes),
        scope(scope),
        repeats(repeats),
        probe(bytes, workshop.probe_memory),
        workshop_(workshop) {}

  [[nodiscard]] Bytes at(Range range) const { return bytes.subspan(range.begin, range.size()); }

  /// The level's parser, or a quick one for sketches. Each must be given its ranges in order.
  MatchParser& parser(bool is_scout);

  void restart_scout() { has_begun_[1] = false; }

  Modeller& writer;
  const Bytes bytes;
  const Scope scope;
  const std::span<const Repeat> repeats;
  MatchProbe probe;
  /// The latest that were the best for some range. A search may miss what an earlier one has found.
  std::vector<PlacedFilter> good_filters;

 private:
  Workshop& workshop_;
  std::array<bool, 2> has_begun_{};
};

}  // namespace aivf::detail
