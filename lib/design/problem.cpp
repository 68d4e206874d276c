#include "design/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace aivf::detail {
namespace {

double reproducible_log2(double value) {
  int exponent = 0;
  const double mantissa = std::frexp(value, &exponent);
  const double ratio = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (const double term : {1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1.0}) {
    series = series * ratio * ratio + term;
  }
  return exponent + 2 * ratio * series * std::numbers::log2e;
}

}  // namespace

double branch_entropy(const std::array<double, 2>& odds) {
  return -odds[0] * reproducible_log2(odds[0]) - odds[1] * reproducible_log2(odds[1]);
}

std::vector<double> ideal_x(const Problem& problem) {
  std::vector<double> bits_left(problem.type_count());
  for (unsigned type = problem.type_count(); type-- > 0;) {
    const auto below = [&](Shape::Child child) {
      return child.is_symbol ? 0 : bits_left[child.index];
    };
    const auto& odds = problem.odds[type];
    bits_left[type] = branch_entropy(odds) + odds[0] * below(problem.shape[type].left) +
                      odds[1] * below(problem.shape[type].right);
  }
  // No word is longer than D symbols, however low the entropy.
  const double bits_per_symbol =
      std::max(bits_left[0], reproducible_log2(problem.size) / problem.size);
  std::vector<double> x(bits_left.size());
  for (unsigned type = 0; type < x.size(); ++type) {
    x[type] = (bits_left[0] - bits_left[type]) / bits_per_symbol;
  }
  return x;
}

}  // namespace aivf::detail
