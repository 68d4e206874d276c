// Estimates of coded size, in bits. They steer the encoder and are the same on every CPU.
#pragma once

#include <array>
#include <cstddef>

#include "base/cpu.hpp"
#include "base/histogram.hpp"

namespace aivf::detail {

struct alignas(64) SymbolCosts : std::array<float, 256> {};

std::size_t total_count(const Histogram& counts);
unsigned distinct_symbols(const Histogram& counts);

struct Entropy {
  float bits = 0;  ///< The order-0 entropy of the counted bytes, in all.
  std::uint32_t size = 0;
  std::uint32_t distinct = 0;
  std::uint32_t singletons = 0;

  /// If they are a small sample, which looks more regular than its source is. It adds Miller and
  /// Madow's term for each symbol seen, and a term for the symbols not seen that makes the estimate
  /// right for uniform bytes down to one sample a symbol.
  [[nodiscard]] float sample_bits() const {
    return bits + 0.72F * static_cast<float>(distinct) + 0.9F * static_cast<float>(singletons);
  }
};

Entropy entropy_of(Isa isa, const Histogram& counts);
/// Of their sum.
Entropy entropy_of(Isa isa, const Histogram& some, const Histogram& more);

/// What each symbol costs under a code for `counts`; `absent` for those that do not occur.
SymbolCosts symbol_costs(Isa isa, const Histogram& counts, float absent);

float cost_bits(Isa isa, const Histogram& counts, const SymbolCosts& costs);

}  // namespace aivf::detail
