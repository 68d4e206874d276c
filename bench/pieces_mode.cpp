// Small buffers, as databases and message queues compress them: each piece is a stream of its own.
#include <fmt/core.h>

#include <algorithm>

#include "comparison.hpp"
#include "modes.hpp"

namespace bench {
namespace {

/// One context serves all pieces. Their sizes are kept aside, as a store would, and not counted.
class Pieces final : public Codec {
 public:
  Pieces(std::unique_ptr<Codec> codec, std::size_t piece_size)
      : codec_(std::move(codec)), piece_size_(piece_size) {}

  [[nodiscard]] std::size_t bound(std::size_t size) const override {
    // A bound may hold working room, which only the last piece needs in full.
    constexpr std::size_t most_framing = 256;
    return size + size / piece_size_ * most_framing + size / 64 + codec_->bound(piece_size_);
  }

  std::size_t compress(Bytes input, MutableBytes output) override {
    coded_sizes_.clear();
    std::size_t written = 0;
    for (std::size_t at = 0; at < input.size(); at += piece_size_) {
      const Bytes piece = input.subspan(at, std::min(piece_size_, input.size() - at));
      written += coded_sizes_.emplace_back(codec_->compress(piece, output.subspan(written)));
    }
    return written;
  }

  std::size_t decompress(Bytes input, MutableBytes output) override {
    std::size_t written = 0;
    for (const std::size_t size : coded_sizes_) {
      const std::size_t room = std::min(piece_size_, output.size() - written);
      written += codec_->decompress(input.first(size), output.subspan(written, room));
      input = input.subspan(size);
    }
    return written;
  }

 private:
  std::unique_ptr<Codec> codec_;
  std::size_t piece_size_;
  std::vector<std::size_t> coded_sizes_;
};

std::vector<Row> in_pieces(std::vector<Row> rows, std::size_t piece_size) {
  for (Row& row : rows) {
    row.make = [make = row.make, piece_size] {
      return std::make_unique<Pieces>(make(), piece_size);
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
