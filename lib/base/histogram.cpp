#include "base/histogram.hpp"

#include <algorithm>
#include <optional>

#include "base/bytes.hpp"
#include "base/vector.hpp"

namespace aivf::detail {
namespace {

constexpr unsigned most_common = 8;
using CommonBytes = std::array<std::uint8_t, most_common>;

/// Counting one byte twice in a row waits for the store, so neighbours use different tables.
[[gnu::always_inline]] inline void count_with_tables(Bytes bytes, Histogram& histogram) {
  constexpr unsigned table_count = 8;
  // The padding keeps a byte's counters in different cache sets.
  std::array<std::array<std::uint32_t, 256 + 16>, table_count> tables{};
  std::size_t i = 0;
  for (; i + table_count <= bytes.size(); i += table_count) {
#pragma GCC unroll 8
    for (unsigned table = 0; table < table_count; ++table) ++tables[table][bytes[i + table]];
  }
  for (; i < bytes.size(); ++i) ++tables[0][bytes[i]];
  for (const auto& table : tables) {
    for (unsigned symbol = 0; symbol < histogram.size(); ++symbol)
      histogram[symbol] += table[symbol];
  }
}

void count_all(Isa isa, Bytes bytes, Histogram& histogram) {
  if (bytes.size() > 1024) return run_with(isa, [&] { count_with_tables(bytes, histogram); });
  // Too few to repay clearing and adding up several tables.
  for (const std::uint8_t byte : bytes) ++histogram[byte];
}

/// Distinct bytes that make up all but a trace of `counts`, if so few do.
std::optional<CommonBytes> common_bytes(const Histogram& counts) {
  std::uint32_t total = 0;
  for (const std::uint32_t count : counts) total += count;
  const std::uint32_t trace = total >> 14;
  unsigned above_trace = 0;
  for (const std::uint32_t count : counts) above_trace += count > trace ? 1 : 0;
  if (above_trace > most_common) return std::nullopt;
  std::array<std::uint64_t, 256> keys;
  for (unsigned byte = 0; byte < keys.size(); ++byte)
    keys[byte] = ~std::uint64_t{counts[byte]} << 8 | byte;
  std::partial_sort(keys.begin(), keys.begin() + most_common, keys.end());
  CommonBytes common;
  std::transform(keys.begin(), keys.begin() + most_common, common.begin(),
                 [](std::uint64_t key) { return static_cast<std::uint8_t>(key); });
  return common;
}

/// Compares whole vectors with each common byte. False, with nothing counted, if there are others.
template <std::size_t width, std::size_t size>
[[gnu::always_inline]] inline bool count_by_comparing(const std::uint8_t* bytes,
                                                      const CommonBytes& common,
                                                      Histogram& histogram) {
  static_assert(size / width < 256);
  using Lanes = Vector<std::uint8_t, width>;
  using Words = Vector<std::uint64_t, width>;
  std::array<Lanes, most_common> hits{};
  for (std::size_t i = 0; i < size; i += width) {
    Lanes some;
    std::memcpy(&some, bytes + i, width);
#pragma GCC unroll 8
    for (unsigned k = 0; k < most_common; ++k)
      hits[k] -= reinterpret_cast<Lanes>(some == common[k]);
  }
  constexpr std::uint64_t low_bytes = 0x00ff00ff00ff00ff;
  std::array<std::uint32_t, most_common> counts;
  std::size_t total = 0;
  for (unsigned k = 0; k < most_common; ++k) {
    const auto words = reinterpret_cast<Words>(hits[k]);
    const Words halves = (words & low_bytes) + (words >> 8 & low_bytes);
    std::uint64_t sums = 0;
    for (std::size_t i = 0; i < width / 8; ++i) sums += halves[i];
    counts[k] = static_cast<std::uint32_t>(sums * 0x0001000100010001 >> 48);
    total += counts[k];
  }
  if (total != size) return false;
  for (unsigned k = 0; k < most_common; ++k) histogram[common[k]] += counts[k];
  return true;
}

}  // namespace

Histogram count_bytes(Isa isa, Bytes bytes, const Histogram* similar) {
  constexpr std::size_t piece_size = 3968;
  Histogram histogram{};
  const std::optional<CommonBytes> common =
      similar != nullptr ? common_bytes(*similar) : std::nullopt;
  for (unsigned misses = 0; common && misses < 3 && bytes.size() >= piece_size;
       bytes = bytes.subspan(piece_size)) {
    const bool counted = isa == Isa::portable ? run_portable([&] {
      return count_by_comparing<16, piece_size>(bytes.data(), *common, histogram);
    })
                                              : run_with(Isa::avx2, [&] {
                                                  return count_by_comparing<32, piece_size>(
                                                      bytes.data(), *common, histogram);
                                                });
    if (!counted) count_all(isa, bytes.first(piece_size), histogram);
    misses = counted ? 0 : misses + 1;
  }
  count_all(isa, bytes, histogram);
  return histogram;
}

}  // namespace aivf::detail
