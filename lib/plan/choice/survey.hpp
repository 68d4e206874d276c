// Cuts content into sections of one kind, from samples alone.
#pragma once

#include <vector>

#include "plan/ways/way.hpp"

namespace aivf::detail {

struct Section {
  Range range;
  /// What looked best, and its place in ways(). Nothing if there was no need to look.
  std::optional<Proposal> favourite{};
  std::size_t way = 0;
  float bits = 0;  ///< As the favourite was estimated, and as plain bytes were.
  float plain_bits = 0;
};

/// The sections cover the range, which is not empty, in order.
std::vector<Section> survey(Content& content, Range range);

}  // namespace aivf::detail
