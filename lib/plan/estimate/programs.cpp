#include "plan/estimate/programs.hpp"

#include <algorithm>
#include <array>
#include <bitset>

namespace aivf::detail {
namespace {

/// x86 code has a call in every 60 to 150 bytes, and a move in every 20. Noise has a near call in
/// 32,000 and a move in 128.
constexpr std::size_t most_bytes_per_call = 400;
constexpr std::size_t most_bytes_per_move = 50;
/// In aarch64 code, a sixth or more of the words are of each of the two groups below.
constexpr std::size_t most_words_per_common = 16;

constexpr std::size_t stretch_size = 2048;
/// Absolute addresses must have at most this many distinct values for each of the relative ones.
constexpr float most_distinct_share = 0.9F;

/// Counts distinct numbers, a little too few once they are thousands.
class DistinctCounter {
 public:
  void add(std::uint32_t value) { seen_.set(value * 0x9e3779b1 >> (32 - hash_bits)); }
  [[nodiscard]] float count() const { return static_cast<float>(seen_.count()); }

 private:
  static constexpr unsigned hash_bits = 14;
  std::bitset<std::size_t{1} << hash_bits> seen_;
};

}  // namespace

std::optional<Machine> guess_machine(const Sample& sample) {
  return run_with(sample.isa(), [&sample]() -> std::optional<Machine> {
    std::size_t size = 0;
    std::size_t calls = 0;
    std::size_t moves = 0;
    std::size_t transfers = 0;
    std::size_t sums = 0;
    for (const Range& window : sample.windows()) {
      const std::size_t begin = window.begin / 4 * 4;
      if (begin + Sample::window_size + 4 > sample.block().size()) continue;
      const std::uint8_t* bytes = &sample.block()[begin];
      const auto count = [](std::size_t step, auto is_one) AIVF_INLINE_LAMBDA {
        std::uint16_t found = 0;
        for (std::size_t i = 0; i < Sample::window_size; i += step) found += is_one(i) ? 1 : 0;
        return found;
      };
      const auto count_words = [=](std::uint32_t one, std::uint32_t other) AIVF_INLINE_LAMBDA {
        return count(4, [=](std::size_t i) {
          const std::uint32_t top = load<std::uint32_t>(bytes + i) >> 24;
          return top == one || top == other;
        });
      };
      calls += count(1, [=](std::size_t i) {
        return (bytes[i] == 0xe8) & (static_cast<std::uint8_t>(bytes[i + 4] + 1) <= 1);
      });
      moves += count(1, [=](std::size_t i) { return (bytes[i] | 2) == 0x8b; });
      // LDR and STR, LDP and STP; then ADD and MOV.
      transfers += count_words(0xf9, 0xa9);
      sums += count_words(0x91, 0xaa);
      size += Sample::window_size;
    }
    if (std::min(transfers, sums) * most_words_per_common > size / 4) return Machine::aarch64;
    if (calls * most_bytes_per_call > size && moves * most_bytes_per_move > size)
      return Machine::x86;
    return std::nullopt;
  });
}

bool branches_pay(const Sample& sample, Machine machine) {
  const Bytes block = sample.block();
  const auto [begin, end] = sample.stretch();
  DistinctCounter relative;
  DistinctCounter absolute;
  std::array<std::uint8_t, stretch_size> converted;
  const std::size_t count = std::min(2 * sample.windows().size(), (end - begin) / stretch_size);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t start = begin + (end - begin) / count * i / 4 * 4;
    convert_branches(sample.isa(), machine, true, static_cast<std::uint32_t>(start),
                     block.subspan(start, stretch_size), converted.data());
    // An address begins where the two first differ, near enough.
    for (std::size_t at = 0; at + sizeof(std::uint32_t) <= stretch_size;
         at += sizeof(std::uint32_t)) {
      const std::uint32_t change =
          load<std::uint32_t>(&block[start + at]) ^ load<std::uint32_t>(&converted[at]);
      if (change == 0) continue;
      if (machine == Machine::x86) at += std::countr_zero(change) / 8;
      if (at + sizeof(std::uint32_t) > stretch_size) break;
      relative.add(load<std::uint32_t>(&block[start + at]));
      absolute.add(load<std::uint32_t>(&converted[at]));
    }
  }
  return absolute.count() < most_distinct_share * relative.count();
}

}  // namespace aivf::detail
