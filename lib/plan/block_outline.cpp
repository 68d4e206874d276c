#include "plan/block_outline.hpp"

#include <algorithm>

#include "kernels/lanes.hpp"
#include "kernels/raw_bits.hpp"
#include "plan/estimate/entropy.hpp"
#include "plan/estimate/sample.hpp"
#include "transform/runs/runs.hpp"

namespace aivf::detail {
namespace {

/// Slices are where codes can change and what lanes share out, but each costs some four bytes and
/// a slow end. So their size is chosen for what they will shrink to.
std::size_t slice_size_for(Isa isa, Bytes symbols, bool is_hurried) {
  constexpr float usual_bits = 8 * 16000;
  const std::size_t least_size = is_hurried ? 768 : 2048;
  constexpr std::size_t unsampled_size = 16000;
  const std::size_t usual_size =
      symbols.size() <= lane_count * unsampled_size
          ? unsampled_size
          : static_cast<std::size_t>(
                usual_bits /
                std::clamp(Sample(isa, symbols, 0, symbols.size(), 4).cost(), 1.0F, 6.0F));
  const std::size_t count = round_up(divide_up(symbols.size(), usual_size), lane_count);
  const std::size_t size =
      std::max(round_up(divide_up(symbols.size(), count), raw_group_size), least_size);
  return size + least_size / 2 > symbols.size() ? symbols.size() : size;
}

/// Whether a sample from all over says that no code would gain anything, which takes a fraction of
/// the time of counting.
bool is_noise(Isa isa, Bytes symbols) {
  constexpr std::size_t window_size = 64;
  constexpr std::size_t least_windows = 32;
  constexpr std::size_t most_share = 1024;
  constexpr float bits_of_noise = 7.93F;
  const std::size_t share = std::min(symbols.size() / least_windows, most_share);
  if (share < 4 * window_size) return false;
  // Each stretch is judged alone, since a header among noise is worth a code.
  for (std::size_t begin = 0; begin < symbols.size(); begin += least_windows * share) {
    const std::uint8_t* window = &symbols[std::min(begin, symbols.size() - least_windows * share)];
    Histogram counts{};
    for (std::size_t i = 0; i < least_windows; ++i, window += share) {
      for (std::size_t k = 0; k < window_size; ++k) ++counts[window[k]];
      // Noise has met most bytes by now.
      if (i == 7 && distinct_symbols(counts) < 200) return false;
    }
    if (entropy_of(isa, counts).sample_bits() < bits_of_noise * least_windows * window_size)
      return false;
  }
  return true;
}

bool is_constant(const Histogram& counts, Bytes symbols) {
  return counts[symbols[0]] == symbols.size();
}

}  // namespace

void BlockOutline::begin_block(Isa isa, std::size_t size, bool allow_runs, bool is_hurried) {
  is_hurried_ = is_hurried;
  isa_ = isa;
  allow_runs_ = allow_runs;
  fields_.clear();
  streams.clear();
  slices.clear();
  histograms.clear();
  counted_slices.clear();
  arena_.clear(size);
}

void BlockOutline::stream(Bytes symbols) {
  if (symbols.empty()) return;
  if (allow_runs_ && is_noise(isa_, symbols)) {
    streams.push_back({symbols, fields_.size(), symbols.size(), slices.size()});
    return slices.push_back({symbols, {stored_slice}, symbols});
  }
  // A short block takes longer over each histogram than over the symbols in it.
  constexpr std::size_t hurried_count_size = 4096;
  const std::size_t slice_size = slice_size_for(isa_, symbols, is_hurried_);
  const std::size_t count_size = round_up(is_hurried_ ? hurried_count_size : 1, slice_size);
  const auto piece_at = [&](std::size_t start, std::size_t size) {
    return symbols.subspan(start, std::min(size, symbols.size() - start));
  };
  const std::size_t first = histograms.size();
  for (std::size_t start = 0; start < symbols.size(); start += count_size) {
    histograms.push_back(
        count_bytes(isa_, piece_at(start, count_size), start > 0 ? &histograms.back() : nullptr));
  }
  if (allow_runs_ && add_as_runs(symbols, first)) return;

  streams.push_back({symbols, fields_.size(), slice_size, slices.size()});
  std::size_t kept = first;
  for (std::size_t start = 0, i = first; start < symbols.size(); start += count_size, ++i) {
    const Bytes counted = piece_at(start, count_size);
    const bool varies = !is_constant(histograms[i], counted);
    const std::size_t first_slice = slices.size();
    for (std::size_t done = 0; done < counted.size(); done += slice_size) {
      const Bytes piece = piece_at(start + done, slice_size);
      slices.push_back(varies ? Slice{piece, {stored_slice}, piece}
                              : Slice{piece, {constant_slice, piece[0]}, {}});
    }
    if (!varies) continue;
    if (kept != i) histograms[kept] = histograms[i];
    ++kept;
    counted_slices.push_back({first_slice, slices.size()});
  }
  histograms.resize(kept);
}

bool BlockOutline::add_as_runs(Bytes symbols, std::size_t first_histogram) {
  // From about here on, coding the symbols as they are wastes more than 3%.
  constexpr double least_share = 0.88;
  constexpr std::size_t least_size = 512;
  if (symbols.size() < least_size) return false;
  // So common a symbol has the majority at one of a few places.
  const auto is_common_at = [&](std::size_t at) {
    std::size_t times = 0;
    for (const Histogram& counts : std::span(histograms).subspan(first_histogram))
      times += counts[symbols[at]];
    return 2 * times > symbols.size();
  };
  constexpr std::size_t places = 8;
  std::size_t place = 0;
  while (place < places && !is_common_at(uneven_place(place, symbols.size()))) ++place;
  if (place == places) return false;
  Histogram all{};
  Histogram varied{};
  for (const Histogram& counts : std::span(histograms).subspan(first_histogram)) {
    all += counts;
    if (distinct_symbols(counts) > 1) varied += counts;
  }
  const auto top =
      static_cast<std::uint8_t>(std::max_element(all.begin(), all.end()) - all.begin());
  const auto is_skewed = [&](const Histogram& counts) {
    return counts[top] > least_share * static_cast<double>(total_count(counts));
  };
  if (!is_skewed(all) || !is_skewed(varied)) return false;

  histograms.resize(first_histogram);
  fields_.push_back(static_cast<std::uint8_t>(StreamForm::runs));
  allow_runs_ = false;
  write_runs(*this, symbols, top, symbols.size() - all[top]);
  allow_runs_ = true;
  return true;
}

std::size_t BlockOutline::stored_size() const {
  constexpr std::size_t slice_head_size = 3;
  std::size_t size = fields_.size();
  for (const SlicedStream& stream : streams)
    size += stream.slice_size == 0 ? stream.symbols.size() : 0;
  for (const Slice& slice : slices) size += slice_head_size + slice.body.size();
  return size;
}

void BlockOutline::bare(Bytes bytes) {
  streams.push_back({bytes, fields_.size(), 0, slices.size()});
}

}  // namespace aivf::detail
