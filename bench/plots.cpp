#include "plots.hpp"

#include <algorithm>

#include "chart.hpp"

namespace bench {
namespace {

// Below this, headers rather than the code make the redundancy.
constexpr std::size_t large_file = std::size_t{256} << 10;

/// memcpy would squeeze the other rows into a corner. The colours are Okabe and Ito's.
std::vector<Family> families() {
  return {{"#d55e00", {"default", "aivfz-1", "aivfz-4", "aivfz-6", "aivfz-9"}},
          {"#000000", {"bytes", "markov"}},
          {"#cc79a7", {"classic-8", "classic-12"}},
          {"#e69f00", {"tunstall-8", "tunstall-12"}},
          {"#0072b2", {"zstd-3", "zstd-1", "zstd-9", "zstd-19"}},
          {"#009e73", {"huff0", "rans", "rans-o1"}},
          {"#56b4e9", {"lz4", "xz-6"}}};
}

void add_point(Chart& chart, const Result& result, const Value& x, const Value& y) {
  const auto known = families();
  const bool drawn = std::any_of(known.begin(), known.end(), [&](const Family& family) {
    return std::find(family.series.begin(), family.series.end(), result.row) != family.series.end();
  });
  if (drawn && result.error.empty() && std::holds_alternative<double>(x) &&
      std::holds_alternative<double>(y)) {
    chart.points.push_back({result.row, std::get<double>(x), std::get<double>(y)});
  }
}

Chart redundancy_chart(const std::vector<FolderComparison>& folders, std::size_t least_bytes) {
  Chart chart{"Redundancy of the order-0 coders, headers included",
              {"order-0 entropy of the whole file, bits a byte", Scale::linear},
              {"size above entropy, % (below 0: the code adapts along the file)",
               Scale::signed_logarithmic},
              {}};
  if (least_bytes > 0)
    chart.title += ", on files of " + std::to_string(least_bytes >> 10) + " KiB or more";
  for (const auto& folder : folders) {
    for (const auto& file : folder.files) {
      for (const auto& result : file.results) {
        if (!result.order0 || file.bytes < least_bytes) continue;
        add_point(chart, result, figure(file.entropy()), file.above_entropy(&result));
      }
    }
  }
  return chart;
}

}  // namespace

std::string plot_size_against_speed(const std::vector<FolderComparison>& folders) {
  std::vector<Chart> charts;
  for (const auto& [total, files] : folders) {
    Chart chart{
        total.name + ", " + std::to_string(files.size()) + (files.size() == 1 ? " file" : " files"),
        {"decode speed, MB/s (right is better)", Scale::logarithmic},
        {"size, % of input (lower is better)", Scale::linear},
        {}};
    for (const auto& result : total.results) {
      add_point(chart, result, total.speed(result.decompress_seconds),
                figure(100 * static_cast<double>(result.bytes), static_cast<double>(total.bytes)));
    }
    charts.push_back(chart);
  }
  return to_svg(charts, families());
}

std::string plot_redundancy(const std::vector<FolderComparison>& folders) {
  auto chart = redundancy_chart(folders, large_file);
  if (chart.points.empty()) chart = redundancy_chart(folders, 0);
  return to_svg({chart}, families());
}

}  // namespace bench
