// The modes that hold each row against one peer, and say how the ratios spread over the files.
#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "comparison.hpp"
#include "modes.hpp"

namespace bench {
namespace {

// What the default level is held to: it may be slower than this only where it saves a fifth.
constexpr double least_compress_ratio = 0.4;
constexpr double least_decompress_ratio = 0.5;
constexpr double size_that_excuses = 0.8;

constexpr std::size_t usual_mib_of_a_sampled_file = 4;

bool wins(const Ratios& ratios) {
  return ratios.size < 1 && ratios.compress > 1 && ratios.decompress > 1;
}

bool is_slow(const Ratios& ratios) {
  return ratios.size > size_that_excuses &&
         (ratios.compress < least_compress_ratio || ratios.decompress < least_decompress_ratio);
}

FolderComparison measure_folder(Run& run, const Folder& folder, std::size_t most_bytes) {
  std::vector<Row> rows = run.rows;
  const auto is_peer = [&](const Row& row) { return row.name == run.peer.name; };
  if (std::none_of(rows.begin(), rows.end(), is_peer)) rows.push_back(run.peer);
  const Effort effort{run.effort.runs, run.effort.patience, false};
  std::vector<Comparison> files;
  for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
    content = content.first(std::min(content.size(), most_bytes));
    files.push_back({name, content.size(), 0, run.compare(name, content, rows, effort)});
  });
  return files.empty() ? FolderComparison{} : add_up(folder.name, files);
}

Table each_file(const FolderComparison& folder, const std::string& row, const std::string& peer) {
  Table table{"versus_files",
              fmt::format("{}: {} / {}", folder.total.name, row, peer),
              {{"folder", "", folder.total.name}, {"row", "", row}, {"peer", "", peer}},
              {}};
  for (const Comparison& file : folder.files) {
    const auto ratios = file.ratios(row, peer);
    Line line{{"file", "file", file.name}, {"bytes", "bytes", file.bytes}};
    append_ratios(line, "vs_peer", "/ " + peer, ratios);
    line.push_back({"slow", "slow", ratios && is_slow(*ratios) ? Value("yes") : Value()});
    table.lines.push_back(line);
  }
  return table;
}

Line spread_line(const FolderComparison& folder, const std::string& row, const std::string& peer) {
  const std::vector<Ratios> ratios = folder.ratios_of_files(row, peer);
  const auto count = [&](bool (*holds)(const Ratios&)) {
    return static_cast<std::size_t>(std::count_if(ratios.begin(), ratios.end(), holds));
  };
  Line line{{"row", "row", row},
            {"group", "group", folder.total.name},
            {"files", "files", ratios.size()}};
  append_ratios(line, "median", "median", median_of(ratios));
  append_ratios(line, "total", "total", folder.total.ratios(row, peer));
  append_ratios(line, "worst", "worst", worst_of(ratios));
  line.push_back({"size_geometric_mean", "geom. mean|size", figure(mean_size_of(ratios)), 3});
  line.push_back({"wins", "files that|win all 3", count(wins)});
  line.push_back({"slow", "files that|are slow", count(is_slow)});
  return line;
}

void compare_groups(Run& run, const std::vector<Folder>& groups, std::size_t usual_bytes,
                    Table table) {
  std::vector<FolderComparison> folders;
  for (const Folder& group : groups) {
    auto folder = measure_folder(run, group, run.size_mib > 0 ? run.size_mib << 20 : usual_bytes);
    if (!folder.files.empty()) folders.push_back(std::move(folder));
  }
  if (folders.empty()) throw std::runtime_error("there are no files to measure");
  table.facts.push_back({"peer", "", run.peer.name});
  for (const Row& row : run.rows) {
    if (row.name == run.peer.name) continue;
    for (const FolderComparison& folder : folders) {
      run.add_detail(each_file(folder, row.name, run.peer.name));
      table.lines.push_back(spread_line(folder, row.name, run.peer.name));
    }
  }
  run.publish(table);
}

}  // namespace

void compare_with_peer(Run& run) {
  compare_groups(run, run.folders, SIZE_MAX, {"versus", "Ratios to " + run.peer.name, {}, {}});
}

void compare_sample(Run& run) {
  const std::vector<Folder> sample = sample_by_size(run.folders, run.sampling);
  std::string paths;
  for (const Folder& size_class : sample) {
    for (const auto& path : size_class.files) paths += path.string() + "\n";
  }
  write_file(run.out / "sample.txt", paths);
  compare_groups(
      run, sample, usual_mib_of_a_sampled_file << 20,
      {"sample",
       fmt::format("A sample with seed {}, as ratios to {}", run.sampling.seed, run.peer.name),
       {{"seed", "", static_cast<std::size_t>(run.sampling.seed)}},
       {}});
}

}  // namespace bench
