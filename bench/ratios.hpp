// A row's size and speeds over those of a peer, and what is typical of many of them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "table.hpp"

namespace bench {

/// Size below 1 and speeds above 1 favour the row over its peer.
struct Ratios {
  double size;
  double compress;
  double decompress;
};

/// These two take each of the three figures on its own.
std::optional<Ratios> median_of(const std::vector<Ratios>& ratios);
std::optional<Ratios> worst_of(const std::vector<Ratios>& ratios);
/// The geometric mean, in which a small file counts as much as a large one.
std::optional<double> mean_size_of(const std::vector<Ratios>& ratios);

/// Adds three cells, which are empty if there are no ratios.
void append_ratios(Line& line, const std::string& key, const std::string& group,
                   const std::optional<Ratios>& ratios);

}  // namespace bench
