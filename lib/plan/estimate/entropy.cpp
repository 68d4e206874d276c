#include "plan/estimate/entropy.hpp"

#include <algorithm>
#include <numeric>

#include "base/fast_log.hpp"

namespace aivf::detail {
namespace {

/// Good to about 1e-4, and without a division. It is finite for 0.
[[gnu::always_inline]] inline float rough_log2(float value) {
  constexpr std::int32_t bits_of_one = 0x3f800000;
  const auto bits = std::bit_cast<std::int32_t>(value);
  const float x = std::bit_cast<float>((bits & 0x7fffff) | bits_of_one) - 1;
  return static_cast<float>((bits - bits_of_one) >> 23) +
         x * (1.43807F + x * (x * (0.317F - 0.08031F * x) - 0.67476F));
}

/// Adds in a fixed order that suits any vector width.
[[gnu::always_inline]] inline float sum_of(std::array<float, 256>& terms) {
  for (unsigned half = 128; half > 0; half /= 2) {
    for (unsigned i = 0; i < half; ++i) terms[i] += terms[i + half];
  }
  return terms[0];
}

template <class CountOf>
Entropy entropy_with(Isa isa, CountOf count_of) {
  return run_with(isa, [count_of] {
    Entropy entropy;
    std::array<float, 256> terms;
    for (unsigned symbol = 0; symbol < terms.size(); ++symbol) {
      const std::uint32_t count = count_of(symbol);
      entropy.size += count;
      entropy.distinct += count > 0 ? 1 : 0;
      entropy.singletons += count == 1 ? 1 : 0;
      terms[symbol] = as_float(count) * rough_log2(as_float(count));
    }
    const auto size = static_cast<float>(entropy.size);
    entropy.bits = std::max(size * rough_log2(size) - sum_of(terms), 0.0F);
    return entropy;
  });
}

}  // namespace

std::size_t total_count(const Histogram& counts) {
  return std::accumulate(counts.begin(), counts.end(), std::uint32_t{0});
}

unsigned distinct_symbols(const Histogram& counts) {
  unsigned distinct = 0;
  for (const std::uint32_t count : counts) distinct += count > 0 ? 1 : 0;
  return distinct;
}

Entropy entropy_of(Isa isa, const Histogram& counts) {
  return entropy_with(isa, [&](unsigned symbol) { return counts[symbol]; });
}

Entropy entropy_of(Isa isa, const Histogram& some, const Histogram& more) {
  return entropy_with(isa, [&](unsigned symbol) { return some[symbol] + more[symbol]; });
}

SymbolCosts symbol_costs(Isa isa, const Histogram& counts, float absent) {
  return run_with(isa, [&counts, absent] {
    const float all = rough_log2(static_cast<float>(total_count(counts)));
    SymbolCosts costs;
    for (unsigned symbol = 0; symbol < costs.size(); ++symbol)
      costs[symbol] = all - rough_log2(as_float(counts[symbol]));
    for (unsigned symbol = 0; symbol < costs.size(); ++symbol)
      costs[symbol] = counts[symbol] > 0 ? costs[symbol] : absent;
    return costs;
  });
}

float cost_bits(Isa isa, const Histogram& counts, const SymbolCosts& costs) {
  return run_with(isa, [&] {
    std::array<float, 256> terms;
    for (unsigned symbol = 0; symbol < terms.size(); ++symbol)
      terms[symbol] = as_float(counts[symbol]) * costs[symbol];
    return sum_of(terms);
  });
}

}  // namespace aivf::detail
