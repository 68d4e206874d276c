// Small buffers, as databases and message queues compress them: each piece is a stream of its own.
#include <fmt/core.h>

#include "comparison.hpp"
#include "modes.hpp"
#include "pieces.hpp"

namespace bench {
namespace {

std::vector<Row> in_pieces(std::vector<Row> rows, std::size_t piece_size) {
  for (Row& row : rows) {
    row.make = [make = row.make, piece_size] {
      return std::make_unique<Pieces>(make(), std::vector{piece_size});
    };
    row.options.reset();
  }
  return rows;
}

void add_lines(Table& table, const Comparison& file, const std::string& name) {
  for (const Result& result : file.results) {
    if (result.row == "zstd-3" || !result.error.empty()) continue;
    Line& line = table.lines.emplace_back(
        Line{{"file", "file", name},
             {"row", "row", result.row},
             {"bytes", "bytes", result.bytes},
             {"compress_mb_per_s", "MB/s|compress", file.speed(result.compress_seconds), 1},
             {"decompress_mb_per_s", "MB/s|decode", file.speed(result.decompress_seconds), 0}});
    append_ratios(line, "vs_zstd3", "/ zstd-3", file.ratios(result.row, "zstd-3"));
  }
}

}  // namespace

void compare_pieces(Run& run) {
  const Effort effort{run.effort.runs, run.effort.patience, false};
  for (const Folder& folder : run.folders) {
    for (const std::size_t kib : run.piece_kib) {
      const std::vector<Row> rows = in_pieces(run.rows, kib << 10);
      std::vector<Comparison> files;
      for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
        content = run.head_of(content);
        files.push_back({name, content.size(), 0, run.compare(name, content, rows, effort)});
      });
      if (files.empty()) continue;
      Table table{"pieces",
                  fmt::format("{} in pieces of {} KiB", folder.name, kib),
                  {{"folder", "", folder.name}, {"piece_bytes", "", kib << 10}},
                  {}};
      for (const Comparison& file : files) {
        if (!run.brief) add_lines(table, file, file.name);
      }
      add_lines(table, add_up(folder.name, files).total, "total");
      run.publish(table);
    }
  }
}

}  // namespace bench
