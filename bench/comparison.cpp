#include "comparison.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace bench {
namespace {

Value size_of(const std::optional<Ratios>& ratios) {
  return ratios ? figure(ratios->size) : Value();
}

Line result_line(const Comparison& comparison, const Result& result) {
  const auto stored =
      figure(100 * static_cast<double>(result.stored_bytes), static_cast<double>(comparison.bytes));
  Line line{
      {"row", "row", result.row},
      {"bytes", "bytes", result.bytes},
      {"above_entropy_percent", "above|H0, %", comparison.above_entropy(&result)},
      {"stored_percent", "stored|%", result.stored_bytes > 0 ? stored : Value(), 0},
      {"compress_mb_per_s", "MB/s|compress", comparison.speed(result.compress_seconds), 1},
      {"decompress_mb_per_s", "MB/s|decode", comparison.speed(result.decompress_seconds), 0},
      {"design_ms", "design|ms", figure(result.design_seconds, 1e-3), 1},
      {"compress_peak_mib", "peak MiB|comp", figure(result.compress_memory, mebibyte), 1},
      {"decompress_peak_mib", "peak MiB|dec", figure(result.decompress_memory, mebibyte), 1},
      {"compress_seconds", "", figure(result.compress_seconds)},
      {"decompress_seconds", "", figure(result.decompress_seconds)},
      {"compress_runs", "", std::size_t{result.compress_runs}},
  };
  append_ratios(line, "vs_zstd3", "/ zstd-3", comparison.ratios(result.row, "zstd-3"));
  append_ratios(line, "vs_huff0", "/ huff0",
                result.order0 ? comparison.ratios(result.row, "huff0") : std::nullopt);
  const bool failed = !result.error.empty();
  if (failed) std::for_each(line.begin() + 1, line.end(), [](Cell& cell) { cell.value = {}; });
  line.push_back({"error", "error", failed ? Value(result.error) : Value()});
  return line;
}

Table comparison_table(std::string section, const std::string& name, Line facts,
                       const Comparison& comparison) {
  auto title = fmt::format("{}: {} bytes", name, comparison.bytes);
  if (comparison.bytes > 0) {
    title += fmt::format("; order-0 entropy (H0) {:.3f} bits a byte, {:.0f} bytes",
                         comparison.entropy(), comparison.entropy_bytes);
  }
  facts.push_back({"bytes", "", comparison.bytes});
  facts.push_back({"entropy", "", figure(comparison.entropy())});
  facts.push_back({"entropy_bytes", "", comparison.entropy_bytes});
  Table table{std::move(section), title, std::move(facts), {}};
  for (const auto& result : comparison.results) {
    table.lines.push_back(result_line(comparison, result));
  }
  return table;
}

void append_worst(Line& line, const FolderComparison& folder, const Result& total) {
  const auto worst_against = [&](const std::string& key, const std::string& peer, bool applies) {
    Value worst;
    Value name;
    for (const auto& file : folder.files) {
      const auto size = size_of(file.ratios(total.row, peer));
      if (!applies || total.row == peer || size <= worst) continue;
      worst = size;
      name = file.name;
    }
    line.push_back({"worst_size_vs_" + key, "worst size|/ " + peer, worst, 3});
    line.push_back({"worst_file_vs_" + key, key == "zstd3" ? "worst size|file" : "", name});
  };
  worst_against("huff0", "huff0", total.order0);
  worst_against("zstd3", "zstd-3", true);
}

void append_typical(Line& line, const FolderComparison& folder, const std::string& row) {
  line.push_back({"geometric_mean_vs_zstd3", "geom. mean|/ zstd-3",
                  figure(mean_size_of(folder.ratios_of_files(row, "zstd-3"))), 3});
  const auto to_xz = folder.ratios_of_files(row, "xz-6");
  const auto smaller = static_cast<std::size_t>(
      std::count_if(to_xz.begin(), to_xz.end(), [](const Ratios& one) { return one.size < 1; }));
  line.push_back({"files_below_xz6", "files below|xz-6", to_xz.empty() ? Value() : Value(smaller)});
}

Line summary_line(const std::string& name, const Comparison& comparison) {
  Line line{{"file", "file", name},
            {"bytes", "bytes", comparison.bytes},
            {"entropy", "H0", figure(comparison.entropy())}};
  append_ratios(line, "default_vs_zstd3", "default / zstd -3",
                comparison.ratios("default", "zstd-3"));
  append_ratios(line, "bytes_vs_huff0", "bytes / Huff0", comparison.ratios("bytes", "huff0"));
  line.push_back({"bytes_above_entropy_percent", "above H0, %|bytes",
                  comparison.above_entropy(comparison.find("bytes"))});
  line.push_back({"classic_above_entropy_percent", "above H0, %|classic",
                  comparison.above_entropy(comparison.find("classic-8"))});
  line.push_back(
      {"size_9_vs_zstd9", "-9 / zstd -9|size", size_of(comparison.ratios("aivfz-9", "zstd-9")), 3});
  const auto to_default = comparison.ratios("aivfz-9", "default");
  line.push_back({"size_9_vs_default", "-9 / default|size", size_of(to_default), 3});
  line.push_back({"decompress_9_vs_default", "-9 / default|decode",
                  to_default ? figure(to_default->decompress) : Value()});
  return line;
}

Line strong_peers_line(const std::string& name, const Comparison& comparison) {
  Line line{{"file", "file", name}};
  append_ratios(line, "markov_vs_rans_o1", "markov / order-1 rANS",
                comparison.ratios("markov", "rans-o1"));
  line.push_back(
      {"size_6_vs_zstd3", "-6 / zstd -3|size", size_of(comparison.ratios("aivfz-6", "zstd-3")), 3});
  line.push_back({"size_default_vs_xz6", "size / xz -6|default",
                  size_of(comparison.ratios("default", "xz-6")), 3});
  line.push_back(
      {"size_9_vs_xz6", "size / xz -6|-9", size_of(comparison.ratios("aivfz-9", "xz-6")), 3});
  append_ratios(line, "9_vs_zstd19", "-9 / zstd -19", comparison.ratios("aivfz-9", "zstd-19"));
  return line;
}

Table line_for_each_file(std::string section, std::string title, const FolderComparison& folder,
                         Line (*line_of)(const std::string&, const Comparison&)) {
  Table table{std::move(section), std::move(title), {{"folder", "", folder.total.name}}, {}};
  for (const auto& file : folder.files) table.lines.push_back(line_of(file.name, file));
  table.lines.push_back(line_of("total", folder.total));
  return table;
}

void accumulate(Result& total, const Result& result) {
  if (!result.error.empty()) total.error = "failed on a file";
  total.bytes += result.bytes;
  total.stored_bytes += result.stored_bytes;
  total.compress_seconds += result.compress_seconds;
  total.decompress_seconds += result.decompress_seconds;
  if (result.design_seconds) {
    total.design_seconds = total.design_seconds.value_or(0) + *result.design_seconds;
  }
  total.compress_memory = std::max(total.compress_memory, result.compress_memory);
  total.decompress_memory = std::max(total.decompress_memory, result.decompress_memory);
  total.compress_runs = std::min(total.compress_runs, result.compress_runs);
}

}  // namespace

const Result* Comparison::find(std::string_view row) const {
  for (const auto& result : results) {
    if (result.row == row && result.error.empty()) return &result;
  }
  return nullptr;
}

std::optional<Ratios> Comparison::ratios(std::string_view row, std::string_view peer) const {
  const auto* ours = find(row);
  const auto* theirs = find(peer);
  if (ours == nullptr || theirs == nullptr || bytes == 0) return {};
  return Ratios{static_cast<double>(ours->bytes) / static_cast<double>(theirs->bytes),
                theirs->compress_seconds / ours->compress_seconds,
                theirs->decompress_seconds / ours->decompress_seconds};
}

Value Comparison::above_entropy(const Result* result) const {
  if (result == nullptr) return {};
  return figure(100 * (static_cast<double>(result->bytes) - entropy_bytes), entropy_bytes);
}

Value Comparison::speed(double seconds) const {
  return bytes > 0 ? figure(static_cast<double>(bytes) / 1e6, seconds) : Value();
}

std::vector<Ratios> FolderComparison::ratios_of_files(std::string_view row,
                                                      std::string_view peer) const {
  std::vector<Ratios> all;
  for (const auto& file : files) {
    if (const auto ratios = file.ratios(row, peer)) all.push_back(*ratios);
  }
  return all;
}

FolderComparison add_up(const std::string& folder, const std::vector<Comparison>& files) {
  Comparison total = files.front();
  total.name = folder;
  for (const auto& file : std::span(files).subspan(1)) {
    total.bytes += file.bytes;
    total.entropy_bytes += file.entropy_bytes;
    for (std::size_t i = 0; i < file.results.size(); ++i) {
      accumulate(total.results[i], file.results[i]);
    }
  }
  return {total, files};
}

Table file_table(const std::string& folder, const Comparison& file) {
  return comparison_table("files", folder + "/" + file.name,
                          {{"folder", "", folder}, {"file", "", file.name}}, file);
}

Table total_table(const FolderComparison& folder) {
  const auto& total = folder.total;
  auto table =
      comparison_table("totals", fmt::format("Total of {} in {}", folder.files.size(), total.name),
                       {{"folder", "", total.name}, {"files", "", folder.files.size()}}, total);
  for (std::size_t i = 0; i < table.lines.size(); ++i) {
    append_typical(table.lines[i], folder, total.results[i].row);
    append_worst(table.lines[i], folder, total.results[i]);
  }
  return table;
}

Table summary_table(const FolderComparison& folder) {
  return line_for_each_file("summary", folder.total.name, folder, summary_line);
}

Table strong_peers_table(const FolderComparison& folder) {
  return line_for_each_file("strong_peers", folder.total.name + ", against the stronger peers",
                            folder, strong_peers_line);
}

}  // namespace bench
