#include "plan/estimate/sample.hpp"

#include <algorithm>
#include <numeric>

#include "base/bytes.hpp"
#include "plan/estimate/entropy.hpp"

namespace aivf::detail {
namespace {

/// About what a code's definition and the head of its slice take.
constexpr float bits_per_code = 128;
constexpr float code_bits_per_symbol = 6;

/// Text may have one byte in this many that is neither printable nor UTF-8, as Latin-1 does.
constexpr std::size_t bytes_per_stray = 32;

}  // namespace

float bits_per_symbol(Isa isa, const Histogram& counts, std::size_t stream_size) {
  const Entropy sample = entropy_of(isa, counts);
  if (sample.distinct == 1) return 0;
  if (sample.size == 0) return 8;
  const float code = bits_per_code + code_bits_per_symbol * static_cast<float>(sample.distinct);
  return std::min(8.0F, sample.sample_bits() / static_cast<float>(sample.size) +
                            code / static_cast<float>(stream_size));
}

Sample::Sample(Isa isa, Bytes block, std::size_t begin, std::size_t end, std::size_t windows)
    : isa_(isa),
      block_(block),
      stretch_{begin, end},
      count_(std::min({windows, most_windows, divide_up(end - begin, window_size)})) {
  const std::size_t size = end - begin;
  for (std::size_t i = 0; i < count_; ++i) {
    const std::size_t share_begin = begin + size * i / count_;
    const std::size_t share = begin + size * (i + 1) / count_ - share_begin;
    const std::size_t length = std::min(window_size, share);
    const std::size_t start = share_begin + uneven_place(share_begin, share - length + 1);
    windows_[i] = {start, start + length};
  }
}

float Sample::cost() const {
  Histogram counts{};
  for (const Range& window : windows()) {
    for (std::size_t i = window.begin; i < window.end; ++i) ++counts[block_[i]];
  }
  return bits_per_symbol(isa_, counts, block_.size());
}

float Sample::cost(const PlacedFilter& placed) const {
  const auto costs = plane_costs(placed);
  return std::accumulate(costs.begin(), costs.end(), 0.0F) /
         static_cast<float>(placed.filter.format.width);
}

std::array<float, widest_element> Sample::plane_costs(const PlacedFilter& placed) const {
  const std::size_t width = placed.filter.format.width;
  std::array<Histogram, widest_element> counts;
  std::fill_n(counts.begin(), width, Histogram{});
  std::array<std::uint8_t, window_size> planes;
  for (const Range& window : windows()) {
    if (window.end < placed.phase) continue;
    const std::size_t first =
        divide_up(window.begin - std::min<std::size_t>(window.begin, placed.phase), width);
    const std::size_t last = (window.end - placed.phase) / width;
    if (first >= last) continue;
    const std::size_t count = last - first;
    apply_filter(isa_, placed.filter, block_.data() + placed.phase, first, count, planes.data());
    // The planes take turns, since counting one symbol twice in a row waits for the store.
    with_width(placed.filter.format.width, [&](auto known_width) {
      for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t plane = 0; plane < known_width; ++plane)
          ++counts[plane][planes[plane * count + i]];
      }
    });
  }
  std::array<float, widest_element> costs{};
  for (std::size_t plane = 0; plane < width; ++plane)
    costs[plane] = bits_per_symbol(isa_, counts[plane], block_.size() / width);
  return costs;
}

bool Sample::is_text() const {
  return run_with(isa_, [this] {
    std::size_t size = 0;
    std::size_t strays = 0;
    for (const Range& window : windows()) {
      const std::uint8_t* bytes = &block_[window.begin];
      const std::size_t pairs = window.end - window.begin - 1;
      std::uint16_t found = 0;
      for (std::size_t i = 0; i < pairs; ++i) {
        const std::uint8_t byte = bytes[i];
        const bool is_control = (byte < ' ') & (static_cast<std::uint8_t>(byte - '\t') > 4);
        const bool is_continued = (bytes[i + 1] & 0xc0) == 0x80;
        // Characters seldom repeat a continuation byte, but a bright, smooth image does.
        const bool is_flat = is_continued & (byte == bytes[i + 1]);
        found += is_control | is_flat | ((byte >= 0xc0) & !is_continued) |
                 ((byte < 0x80) & is_continued);
      }
      size += pairs;
      strays += found;
    }
    return strays <= size / bytes_per_stray;
  });
}

}  // namespace aivf::detail
