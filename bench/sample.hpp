// A seeded sample of many files, which stands for the ordinary files of a machine.
#pragma once

#include <cstdint>
#include <vector>

#include "inputs.hpp"

namespace bench {

struct Sampling {
  std::uint64_t seed = 1;
  std::size_t per_suffix = 3;
  std::size_t per_class = 120;
};

/// A folder for each class of sizes, with a few files of each of the suffixes that are commonest in
/// that class. Links and empty files are left out. The same paths and seed give the same sample.
std::vector<Folder> sample_by_size(const std::vector<Folder>& folders, const Sampling& sampling);

}  // namespace bench
