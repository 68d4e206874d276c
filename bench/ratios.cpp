#include "ratios.hpp"

#include <algorithm>
#include <cmath>

namespace bench {
namespace {

std::vector<double> sorted(const std::vector<Ratios>& ratios, double Ratios::*figure) {
  std::vector<double> figures;
  for (const Ratios& one : ratios) figures.push_back(one.*figure);
  std::sort(figures.begin(), figures.end());
  return figures;
}

}  // namespace

std::optional<Ratios> median_of(const std::vector<Ratios>& ratios) {
  if (ratios.empty()) return {};
  const auto median = [&](double Ratios::*figure) {
    const auto figures = sorted(ratios, figure);
    return (figures[(figures.size() - 1) / 2] + figures[figures.size() / 2]) / 2;
  };
  return Ratios{median(&Ratios::size), median(&Ratios::compress), median(&Ratios::decompress)};
}

std::optional<Ratios> worst_of(const std::vector<Ratios>& ratios) {
  if (ratios.empty()) return {};
  return Ratios{sorted(ratios, &Ratios::size).back(), sorted(ratios, &Ratios::compress).front(),
                sorted(ratios, &Ratios::decompress).front()};
}

std::optional<double> mean_size_of(const std::vector<Ratios>& ratios) {
  if (ratios.empty()) return {};
  double sum = 0;
  for (const Ratios& one : ratios) sum += std::log(one.size);
  return std::exp(sum / static_cast<double>(ratios.size()));
}

void append_ratios(Line& line, const std::string& key, const std::string& group,
                   const std::optional<Ratios>& ratios) {
  const auto value = [&](double Ratios::*which) {
    return ratios ? figure((*ratios).*which) : Value();
  };
  line.push_back({"size_" + key, group + "|size", value(&Ratios::size), 3});
  line.push_back({"compress_" + key, group + "|compress", value(&Ratios::compress)});
  line.push_back({"decompress_" + key, group + "|decode", value(&Ratios::decompress)});
}

}  // namespace bench
