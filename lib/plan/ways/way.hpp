// A way to write content, as the planner sees it. No way knows of another.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "plan/choice/glance.hpp"

namespace aivf::detail {

/// For a byte of content.
struct Estimate {
  float bits = 0;
  float doubt = 0;  ///< The share by which the bits may well be wrong. With none, a lead is a win.
  float nanoseconds = 0;  ///< To write and read it, beyond what plain bytes take.
  bool is_guess = false;  ///< It may be any amount too low, so it wins only once it is written.
};

/// The doubt of an estimate from the entropy of a sample, and of one that only guesses.
constexpr float doubt_of_sample = 0.01F;
constexpr float doubt_of_guess = 0.4F;

/// A way with all its parameters.
struct Proposal {
  /// For the glance that it was proposed for, or a later one.
  std::function<Estimate(Glance&)> estimate;
  /// Writes any range of the content as parts.
  std::function<void(Content&, Range)> write;
  /// Stands in for `write` in a heat, if it is set.
  std::function<void(Content&, Range)> sketch{};
  /// What `write` may make of the bits of an estimate or a sketch, which are alike at every level.
  float share_of_sketch = 1;
  /// A shorter range says nothing of what the way would make of a longer one.
  std::size_t least_sketch = 0;
  /// It has no parameters, so neighbours that both take it can be written as one.
  bool is_joinable = false;
};

using Proposals = std::vector<Proposal>;

struct Way {
  /// Adds what might suit the glance, the likeliest first, which is mostly nothing.
  void (*propose)(Glance&, Proposals&);
  /// Whether its estimates are good enough to cut content into sections by.
  bool is_surveyed;
};

/// The table of all ways. One of the first two always proposes something.
std::span<const Way> ways();

void propose_bytes(Glance& glance, Proposals& proposals);
void propose_matches(Glance& glance, Proposals& proposals);
void propose_branches(Glance& glance, Proposals& proposals);
void propose_text(Glance& glance, Proposals& proposals);
void propose_filters(Glance& glance, Proposals& proposals);
void propose_records(Glance& glance, Proposals& proposals);
void propose_sparse(Glance& glance, Proposals& proposals);
void propose_scaled(Glance& glance, Proposals& proposals);
void propose_lookup(Glance& glance, Proposals& proposals);

// For the models that a user can force.
void write_as_bytes(Content& content, Range range);
void write_as_matches(Content& content, Range range);
void write_filtered(Content& content, Range range, const PlacedFilter& placed);

}  // namespace aivf::detail
