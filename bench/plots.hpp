// The benchmark's two pictures, as SVG.
#pragma once

#include <string>
#include <vector>

#include "comparison.hpp"

namespace bench {

/// A chart of each folder's totals.
std::string plot_size_against_speed(const std::vector<FolderComparison>& folders);
/// A point for each file and order-0 row.
std::string plot_redundancy(const std::vector<FolderComparison>& folders);

}  // namespace bench
