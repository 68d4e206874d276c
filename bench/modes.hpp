// The kinds of measurement that the benchmark makes.
#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "inputs.hpp"
#include "measure.hpp"
#include "sample.hpp"
#include "table.hpp"

namespace bench {

/// What a run was asked for, and what it has found so far.
struct Run {
  std::vector<Folder> folders;
  std::vector<Row> rows;
  Row peer;  ///< For the modes that take any.
  Sampling sampling;
  Effort effort;
  bool checksum = true;
  bool brief = false;        ///< Show no table for each file.
  std::size_t size_mib = 0;  ///< Of the input that a mode builds; 0 leaves it to the mode.
  std::vector<std::size_t> piece_kib{4, 16, 64};
  std::vector<int> levels;  ///< Empty leaves them to the mode.
  std::string tool;         ///< The aivfz command.
  std::filesystem::path out;

  Faults faults;
  std::vector<Table> tables;
  std::string summary;  ///< Markdown.

  /// As much of a file as --size allows, for the modes that pass over it many times.
  [[nodiscard]] Bytes head_of(Bytes content) const {
    return size_mib == 0 ? content : content.first(std::min(content.size(), size_mib << 20));
  }
  /// Shows a table, and adds it to the JSON and the summary.
  void publish(const Table& table);
  /// Adds a table to the JSON, and shows it unless the run is brief.
  void add_detail(const Table& table);
  /// measure(), with each failed row told as a fault of `subject`.
  std::vector<Result> compare(const std::string& subject, Bytes input,
                              const std::vector<Row>& contenders, const Effort& with);
};

/// Every row on every file, with totals and plots.
void compare_files(Run& run);
/// The rows against one peer, for each folder: the median, the total and the worst.
void compare_with_peer(Run& run);
/// The same for each class of sizes, on a seeded sample of the files.
void compare_sample(Run& run);
/// Each file cut into small pieces that are compressed one by one.
void compare_pieces(Run& run);
/// Small items with a trained dictionary, against zstd with its own.
void compare_dictionaries(Run& run);
/// Time and peak memory of training on 100 MB of items.
void measure_training(Run& run);
/// Random reads from small blocks, and the time to open a short stream and a long one.
void compare_seeking(Run& run);
/// --long against zstd's, on copies that lie far apart.
void compare_long_matches(Run& run);
/// The automatic choice of models against the best one that can be forced.
void compare_regret(Run& run);
/// The size at every level, and how far any is above a lower one.
void compare_levels(Run& run);
/// Two threads against one.
void compare_threads(Run& run);
/// Time and peak memory of the streaming API at ten times the input.
void compare_lengths(Run& run);
/// One optimal design, as the MiB that the encoder codes in the same time.
void compare_design(Run& run);
/// The aivfz and zstd commands as whole processes, on 4 KiB.
void compare_startup(Run& run);

}  // namespace bench
