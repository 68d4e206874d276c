#include "kernels/decode/even_decoder.hpp"

#include <algorithm>
#include <array>

#include "base/vector.hpp"
#include "kernels/raw_bits.hpp"

namespace aivf::detail {
namespace {

using Lane = EvenDecoder::Lane;

using Entry = EvenDecoder::Entry;
constexpr std::size_t table_size = std::size_t{1} << quick_path_length;
/// The length in the entry of a longer path. It shifts a whole window away.
constexpr std::uint8_t too_long = 63;

/// So many paths of the table fit in a window.
constexpr std::size_t group_size = 5;
static_assert(group_size * quick_path_length + 7 < too_long);
constexpr std::size_t round_size = 128 * group_size;

void build_table(const Code& code, Entry* table) {
  struct Span {
    std::uint16_t begin;
    std::uint16_t length;  ///< Of the path, which covers table_size >> length entries.
  };
  // By type and then by rank, so that no branch asks which it is.
  constexpr std::size_t first_rank = 256;
  std::array<Span, first_rank + 256> spans;
  spans[0] = {0, 0};
  for (unsigned type = 0; type < code.shape().type_count(); ++type) {
    const auto length = static_cast<std::uint16_t>(spans[type].length + 1);
    for (const bool is_right : {false, true}) {
      const Shape::Child branch = code.shape()[type].branch(is_right);
      spans[branch.index + (branch.is_symbol ? first_rank : 0)] = {
          static_cast<std::uint16_t>(spans[type].begin + (is_right ? table_size >> length : 0)),
          length};
    }
  }
  const Span* span = &spans[first_rank];
  for (const std::uint8_t symbol : code.symbols_by_leaf()) {
    const auto [begin, length] = *span++;
    const Entry entry{static_cast<std::uint8_t>(length), symbol};
    if (length >= quick_path_length) {
      table[begin] = length == quick_path_length ? entry : Entry{too_long, 0};
      continue;
    }
    const std::size_t count = table_size >> length;
    const auto some =
        Vector<std::uint16_t, 8 * sizeof entry>{} + std::bit_cast<std::uint16_t>(entry);
    if (count < 8) {
      std::memcpy(table + begin, &some, 2 * sizeof entry);
      std::memcpy(table + begin + count - 2, &some, 2 * sizeof entry);
    } else {
      for (std::size_t i = 0; i < count; i += 8) std::memcpy(table + begin + i, &some, sizeof some);
    }
  }
}

/// The first codeword of a byte is its low half, and the first choice of a codeword its top bit.
[[gnu::always_inline]] inline std::uint8_t in_order(std::uint8_t codewords) {
  return static_cast<std::uint8_t>(codewords << 4 | codewords >> 4);
}

/// Runs the lanes side by side for `size` symbols, or up to a group with a long path in it. Returns
/// how many symbols it took.
template <unsigned count>
[[gnu::always_inline]] inline std::size_t run_round(const Lane* lanes, std::size_t size,
                                                    std::array<std::size_t, count>& taken) {
  // The choices are copied in order, so that a window is one load. What lies beyond a slice's end
  // is taken for choices too, and found out afterwards.
  constexpr std::size_t room = round_size * quick_path_length / 8 + 2 * sizeof(std::uint64_t);
  std::array<std::uint8_t, count * room> choices;
  std::array<std::size_t, count> places;
  std::array<const Entry*, count> tables;
  // One place for all leaves a register for each lane's table.
  std::array<std::uint8_t, count * round_size> symbols;
  for (unsigned i = 0; i < count; ++i) {
    const Bytes rest =
        lanes[i].packed.subspan(std::min(lanes[i].choices / 8, lanes[i].packed.size()));
    const std::size_t needed = room - (round_size - size) * quick_path_length / 8;
    const std::size_t present = std::min(needed, rest.size());
    std::transform(rest.data(), rest.data() + present, &choices[i * room], in_order);
    std::fill_n(choices.data() + i * room + present, needed - present, 0);
    places[i] = lanes[i].choices % 8;
    tables[i] = lanes[i].table;
  }
  std::size_t done = 0;
  for (; done < size; done += group_size) {
    // The next choices are a window's highest bits. Its lowest one shows how far it has moved.
    std::array<std::uint64_t, count> windows;
#pragma GCC unroll 6
    for (unsigned i = 0; i < count; ++i) {
      const auto bytes = load<std::uint64_t>(&choices[i * room + places[i] / 8]);
      windows[i] = (__builtin_bswap64(bytes) | 1) << places[i] % 8;
    }
#pragma GCC unroll 5
    for (std::size_t k = 0; k < group_size; ++k) {
#pragma GCC unroll 6
      for (unsigned i = 0; i < count; ++i) {
        const Entry& entry = tables[i][windows[i] >> (64 - quick_path_length)];
        windows[i] <<= entry.length & 63;
        symbols[i * round_size + done + k] = entry.symbol;
      }
    }
    if (std::ranges::any_of(windows, [](std::uint64_t window) { return window << 1 == 0; }))
        [[unlikely]] {
      break;
    }
#pragma GCC unroll 6
    for (unsigned i = 0; i < count; ++i)
      places[i] = places[i] / 8 * 8 + std::countr_zero(windows[i]);
  }
  for (unsigned i = 0; i < count; ++i)
    std::memcpy(lanes[i].output.data(), &symbols[i * round_size], done);
  taken = places;
  return done;
}

/// Takes paths of any length, a choice at a time.
void take_singly(Lane& lane, std::size_t count) {
  for (std::uint8_t& symbol : lane.output.first(count)) {
    for (Shape::Child branch = Shape::Child::of_type(0); !branch.is_symbol; ++lane.choices) {
      if (lane.choices / 8 >= lane.packed.size()) throw_short_slice();
      const bool is_right =
          (in_order(lane.packed[lane.choices / 8]) << lane.choices % 8 & 0x80) != 0;
      symbol = lane.code->symbol(branch.index, is_right);
      branch = lane.code->shape()[branch.index].branch(is_right);
    }
  }
  lane.output = lane.output.subspan(count);
}

/// Runs the lanes side by side, until one of them has less than a group left.
template <unsigned count>
void run_lanes(Isa isa, Lane* first) {
  const std::span lanes(first, count);
  while (true) {
    std::size_t size = round_size;
    for (const Lane& lane : lanes)
      size = std::min(size, lane.output.size() / group_size * group_size);
    if (size == 0) return;
    std::array<std::size_t, count> taken;
    const std::size_t done =
        run_with(std::min(isa, Isa::avx2), [&] { return run_round<count>(first, size, taken); });
    for (unsigned i = 0; i < count; ++i) {
      lanes[i].choices = lanes[i].choices / 8 * 8 + taken[i];
      lanes[i].output = lanes[i].output.subspan(done);
      if (done < size) take_singly(lanes[i], group_size);
    }
  }
}

}  // namespace

std::size_t EvenDecoder::memory_of_table() { return table_size * sizeof(Entry); }

bool EvenDecoder::suits(const Code& code, std::size_t codewords) {
  return code.is_even() && table_size / table_rows_per_codeword <= codewords;
}

std::size_t EvenDecoder::memory_with(std::size_t tables_size, std::size_t tasks) const {
  return memory_.capacity_with(tables_size) +
         std::max(jobs_.capacity(), tables_size > 0 ? 2 * tasks : 0) * (sizeof(Job) + sizeof(Lane));
}

void EvenDecoder::clear() {
  codes_.clear();
  jobs_.clear();
}

void EvenDecoder::add(const Code& code, const DecodeTask& task) {
  const std::size_t number = std::ranges::find(codes_, &code) - codes_.begin();
  if (number == codes_.size()) codes_.push_back(&code);
  jobs_.push_back({number, task});
}

void EvenDecoder::decode(Isa isa) {
  if (jobs_.empty()) return;
  auto* const tables = reinterpret_cast<Entry*>(memory_.reserve(codes_.size() * memory_of_table()));
  for (std::size_t i = 0; i < codes_.size(); ++i) build_table(*codes_[i], tables + i * table_size);
  lanes_.clear();
  for (const auto& [number, task] : jobs_) {
    lanes_.push_back({codes_[number], tables + number * table_size,
                      task.packed_codewords(*codes_[number]), task.codewords, task.output});
  }
  // The longest slices go first, so that the lanes stay busy until near the end.
  const auto symbols_left = [](const Lane& lane) { return lane.output.size(); };
  std::ranges::sort(lanes_, std::greater(), symbols_left);

  constexpr std::array runs{run_lanes<1>, run_lanes<2>, run_lanes<3>,
                            run_lanes<4>, run_lanes<5>, run_lanes<6>};
  for (std::span<Lane> rest = lanes_; !rest.empty(); rest = rest.subspan(1)) {
    const std::size_t count = std::min(rest.size(), runs.size());
    runs[count - 1](isa, rest.data());
    Lane& ended = *std::ranges::min_element(rest.first(count), {}, symbols_left);
    take_singly(ended, ended.output.size());
    if (ended.choices > ended.codewords * even_codeword_bits) throw_short_slice();
    ended = rest.front();
  }
  for (const auto& [number, task] : jobs_)
    merge_raw_bits(isa, task.output, codes_[number]->raw_bits(), task.data);
}

}  // namespace aivf::detail
