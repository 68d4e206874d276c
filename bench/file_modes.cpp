// The modes that measure each file in memory.
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "comparison.hpp"
#include "modes.hpp"
#include "plots.hpp"

namespace bench {
namespace {

void show(const Table& table) {
  fmt::print("{}", to_text(table));
  static_cast<void>(std::fflush(stdout));
}

/// Only the designs with the most symbols count, since the others are cheaper.
Line design_line(const Comparison& file, const Result& optimal, const Result& plain) {
  unsigned symbols = 0;
  for (const auto& design : optimal.designs) symbols = std::max(symbols, design.symbols);
  std::size_t count = 0;
  double seconds = 0;
  for (const auto& design : optimal.designs) {
    if (design.symbols != symbols) continue;
    ++count;
    seconds += design.seconds;
  }
  seconds /= static_cast<double>(count);
  const double encode_seconds = plain.compress_seconds - plain.design_seconds.value_or(0);
  const double coded = static_cast<double>(file.bytes) * seconds / encode_seconds;
  return {{"file", "file", file.name},
          {"symbols", "symbols", std::size_t{symbols}},
          {"designs", "designs", count},
          {"design_ms", "ms a design", figure(seconds, 1e-3)},
          {"encode_mb_per_s", "encoder, MB/s", file.speed(encode_seconds), 0},
          {"design_mib", "MiB a design", figure(coded, mebibyte)}};
}

}  // namespace

void Run::publish(const Table& table) {
  show(table);
  tables.push_back(table);
  summary += to_markdown(table);
}

void Run::add_detail(const Table& table) {
  if (!brief) show(table);
  tables.push_back(table);
}

std::vector<Result> Run::compare(const std::string& subject, Bytes input,
                                 const std::vector<Row>& contenders, const Effort& with) {
  auto results = measure(input, contenders, with);
  for (const auto& result : results) {
    if (!result.error.empty()) faults.add(subject, result.row + ": " + result.error);
  }
  return results;
}

void compare_files(Run& run) {
  std::vector<FolderComparison> folders;
  for (const auto& folder : run.folders) {
    std::vector<Comparison> files;
    for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
      const double entropy_bytes = entropy_of(content) * static_cast<double>(content.size()) / 8;
      files.push_back(
          {name, content.size(), entropy_bytes, run.compare(name, content, run.rows, run.effort)});
      run.add_detail(file_table(folder.name, files.back()));
    });
    if (files.empty()) continue;
    folders.push_back(add_up(folder.name, files));
    run.tables.push_back(total_table(folders.back()));
    if (run.brief || files.size() > 1) show(run.tables.back());
  }
  for (const auto& folder : folders) {
    run.publish(summary_table(folder));
    const Table strong = strong_peers_table(folder);
    const auto has_figure = [](const Cell& cell) {
      return std::holds_alternative<double>(cell.value);
    };
    if (std::any_of(strong.lines.back().begin(), strong.lines.back().end(), has_figure))
      run.publish(strong);
  }
  write_file(run.out / "size-speed.svg", plot_size_against_speed(folders));
  write_file(run.out / "redundancy.svg", plot_redundancy(folders));
}

void compare_design(Run& run) {
  aivf::CompressOptions plain;
  plain.model = aivf::Model::bytes;
  plain.checksum = run.checksum;
  auto optimal = plain;
  optimal.shape = aivf::ShapeKind::huffman;
  optimal.solver = aivf::Solver::automatic;
  const std::vector rows{aivfz_row("optimal", "", optimal), aivfz_row("bytes", "", plain)};

  Table table{"design",
              "One optimal 8-bit design on the Huffman shape, against --model bytes less its "
              "own design time",
              {},
              {}};
  for (const auto& folder : run.folders) {
    for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
      const Comparison file{
          name, content.size(), 0,
          run.compare(name, content, rows, {run.effort.runs, run.effort.patience, false})};
      if (file.find("optimal") == nullptr || file.find("bytes") == nullptr) return;
      table.lines.push_back(design_line(file, file.results[0], file.results[1]));
    });
  }
  run.publish(table);
}

}  // namespace bench
