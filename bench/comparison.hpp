// The results of all rows on a file or a folder, and the tables made from them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "measure.hpp"
#include "ratios.hpp"
#include "table.hpp"

namespace bench {

struct Comparison {
  std::string name;
  std::size_t bytes = 0;
  double entropy_bytes = 0;  ///< For a folder, the sum over its files.
  std::vector<Result> results;

  /// Null if the row was not run or failed.
  [[nodiscard]] const Result* find(std::string_view row) const;
  /// Unset unless both rows were run on some bytes, and neither failed.
  [[nodiscard]] std::optional<Ratios> ratios(std::string_view row, std::string_view peer) const;
  [[nodiscard]] double entropy() const { return 8 * entropy_bytes / static_cast<double>(bytes); }
  /// In percent.
  [[nodiscard]] Value above_entropy(const Result* result) const;
  /// In MB/s.
  [[nodiscard]] Value speed(double seconds) const;
};

struct FolderComparison {
  Comparison total;
  std::vector<Comparison> files;

  /// Of those files that have them.
  [[nodiscard]] std::vector<Ratios> ratios_of_files(std::string_view row,
                                                    std::string_view peer) const;
};

/// Sums sizes and times, and takes the highest memory. A row that failed on a file has no total.
FolderComparison add_up(const std::string& folder, const std::vector<Comparison>& files);

Table file_table(const std::string& folder, const Comparison& file);
Table total_table(const FolderComparison& folder);
/// A line for each file, with the ratios that matter most.
Table summary_table(const FolderComparison& folder);
/// The same for the higher levels and codes with states, against the peers that take more time.
Table strong_peers_table(const FolderComparison& folder);

}  // namespace bench
