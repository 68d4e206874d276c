#include "sample.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <map>

namespace bench {
namespace {

namespace fs = std::filesystem;

struct SizeClass {
  const char* name;
  std::uintmax_t most_bytes;
};

constexpr std::array<SizeClass, 4> size_classes{{{"up to 4 KiB", 4 << 10},
                                                 {"4 to 16 KiB", 16 << 10},
                                                 {"16 to 64 KiB", 64 << 10},
                                                 {"over 64 KiB", UINTMAX_MAX}}};

/// Files with their lots. A lot is a hash of the path, so other files do not change it.
using Candidates = std::vector<std::pair<std::uint64_t, fs::path>>;
using BySuffix = std::map<std::string, Candidates>;

/// Versions do not count, so the suffix of libc.so.6 is .so.
std::string suffix_of(fs::path name) {
  while (name.has_extension() &&
         name.extension().string().find_first_not_of(".0123456789") == std::string::npos) {
    name = name.stem();
  }
  return name.extension();
}

std::vector<fs::path> draw(BySuffix by_suffix, const Sampling& sampling) {
  std::vector<Candidates> suffixes;
  for (auto& suffix : by_suffix) suffixes.push_back(std::move(suffix.second));
  std::stable_sort(suffixes.begin(), suffixes.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  std::vector<fs::path> drawn;
  for (Candidates& candidates : suffixes) {
    std::sort(candidates.begin(), candidates.end());
    candidates.resize(
        std::min({candidates.size(), sampling.per_suffix, sampling.per_class - drawn.size()}));
    for (const auto& candidate : candidates) drawn.push_back(candidate.second);
  }
  return drawn;
}

}  // namespace

std::vector<Folder> sample_by_size(const std::vector<Folder>& folders, const Sampling& sampling) {
  std::array<BySuffix, size_classes.size()> candidates;
  for (const Folder& folder : folders) {
    for (const fs::path& path : folder.files) {
      std::error_code error;
      const std::uintmax_t size = fs::file_size(path, error);
      if (error || size == 0 || fs::is_symlink(path, error)) continue;
      std::size_t index = 0;
      while (size > size_classes[index].most_bytes) ++index;
      const auto lot = XXH3_64bits_withSeed(path.c_str(), path.native().size(), sampling.seed);
      candidates[index][suffix_of(path.filename())].emplace_back(lot, path);
    }
  }
  std::vector<Folder> sample;
  for (std::size_t i = 0; i < size_classes.size(); ++i) {
    sample.push_back({size_classes[i].name, draw(std::move(candidates[i]), sampling)});
  }
  return sample;
}

}  // namespace bench
