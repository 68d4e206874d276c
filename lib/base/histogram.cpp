#include "base/histogram.hpp"

#include "base/bytes.hpp"

namespace aivf::detail {
namespace {

/// Counting one byte twice in a row waits for the store, so neighbours use different tables.
Histogram count_with_tables(Bytes bytes) {
  constexpr unsigned table_count = 8;
  // The padding keeps a byte's counters in different cache sets.
  std::array<std::array<std::uint32_t, 256 + 16>, table_count> tables{};
  std::size_t i = 0;
  for (; i + table_count <= bytes.size(); i += table_count) {
#pragma GCC unroll 8
    for (unsigned table = 0; table < table_count; ++table) ++tables[table][bytes[i + table]];
  }
  for (; i < bytes.size(); ++i) ++tables[0][bytes[i]];
  Histogram histogram{};
  for (const auto& table : tables) {
    for (unsigned symbol = 0; symbol < histogram.size(); ++symbol)
      histogram[symbol] += table[symbol];
  }
  return histogram;
}

}  // namespace

Histogram count_bytes(Isa isa, Bytes bytes, const Histogram* /*similar*/) {
  if (bytes.size() <= 1024) {
    // Too few to repay clearing and adding up several tables.
    Histogram histogram{};
    for (const std::uint8_t byte : bytes) ++histogram[byte];
    return histogram;
  }
  return run_with(isa, [bytes] { return count_with_tables(bytes); });
}

}  // namespace aivf::detail
