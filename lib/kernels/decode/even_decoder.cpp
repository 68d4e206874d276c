#include "kernels/decode/even_decoder.hpp"

#include <algorithm>
#include <array>

#include "base/vector.hpp"
#include "kernels/raw_bits.hpp"

namespace aivf::detail {
namespace {

using Lane = EvenDecoder::Lane;

constexpr unsigned tree_size = 1U << even_codeword_bits;

/// A word: its symbols, then the offset of the next tree in the table, then its length.
using Entry = std::uint64_t;
constexpr unsigned offset_shift = 32;
constexpr unsigned length_shift = 56;
constexpr std::size_t longest_word = even_codeword_bits;
constexpr std::size_t tree_bytes = tree_size * sizeof(Entry);

/// The subtrees with `budget` codewords for every type, from those with half as many.
template <unsigned budget>
[[gnu::always_inline]] inline void double_subtrees(const Code& code, const Entry* halves,
                                                   Entry* to) {
  constexpr Entry symbol_mask = UINT32_MAX;
  constexpr unsigned half = budget / 2;
  constexpr unsigned at_a_time = std::min(half, 4U);
  using Entries = Vector<Entry, at_a_time * sizeof(Entry)>;
  const Shape& shape = code.shape();
  for (unsigned type = 0, types = shape.type_count(); type < types; ++type) {
#pragma GCC unroll 2
    for (const bool is_right : {false, true}) {
      // Masks instead of branches, since which branches are symbols cannot be predicted.
      const Shape::Child branch = shape[type].branch(is_right);
      const Entry is_symbol = 0 - Entry{branch.is_symbol};
      const Entry moved = symbol_mask & is_symbol;
      const Entry added = (code.symbol(type, is_right) | Entry{1} << length_shift) & is_symbol;
      if constexpr (half == 1) {
        *to++ = Entry{branch.next_type()} * tree_bytes << offset_shift | added;
      } else {
        for (unsigned i = 0; i < half; i += at_a_time, to += at_a_time) {
          Entries some;
          std::memcpy(&some, halves + branch.next_type() * half + i, sizeof some);
          some = (some & ~moved) + ((some & moved) << 8) + added;
          std::memcpy(to, &some, sizeof some);
        }
      }
    }
  }
}

/// Uses the memory after the table too.
void build_table(Isa isa, const Code& code, std::uint8_t* memory) {
  static_assert(tree_size == 16);
  auto* table = reinterpret_cast<Entry*>(memory);
  Entry* spare = table + std::size_t{code.shape().type_count()} * tree_size;
  run_with(std::min(isa, Isa::avx2), [&] {
    double_subtrees<2>(code, nullptr, spare);
    double_subtrees<4>(code, spare, table);
    double_subtrees<8>(code, table, spare);
    double_subtrees<16>(code, spare, table);
  });
}

[[gnu::always_inline]] inline void step(const std::uint8_t* table, std::size_t codeword,
                                        std::size_t& tree, std::uint8_t*& out) {
  const std::uint8_t* entries = table + codeword * sizeof(Entry);
  // Keeps the sum above off the path from one look-up to the next.
  __asm__("" : "+r"(entries));
  store(out, load<std::uint32_t>(entries + tree));
  out += entries[tree + length_shift / 8];
  tree = load<std::uint16_t>(entries + tree + offset_shift / 8);
}

/// Runs the lanes side by side, two codewords at a time, until one of them is near its end.
template <unsigned count>
void run_lanes(Lane* lanes) {
  std::size_t bytes = SIZE_MAX;
  std::array<std::size_t, count> trees;
  std::array<std::uint8_t*, count> outs;
  for (unsigned i = 0; i < count; ++i) {
    bytes = std::min(bytes, lanes[i].codewords / 2);
    trees[i] = lanes[i].tree - lanes[i].table;
    outs[i] = lanes[i].out;
  }
  // Each burst is as long as all lanes have room for if every word is of the longest.
  const auto safe_bytes = [&]() AIVF_INLINE_LAMBDA {
    std::size_t room = SIZE_MAX;
#pragma GCC unroll 4
    for (unsigned i = 0; i < count; ++i)
      room = std::min<std::size_t>(room, lanes[i].out_end - outs[i]);
    return room / (2 * longest_word);
  };
  std::size_t done = 0;
  for (std::size_t end = 0; (end = std::min(bytes, done + safe_bytes())) > done;) {
    for (; done < end; ++done) {
#pragma GCC unroll 4
      for (unsigned i = 0; i < count; ++i) {
        const std::size_t both = lanes[i].in[done];
        const std::uint8_t* table = lanes[i].table;
        step(table, both % tree_size, trees[i], outs[i]);
        step(table, both / tree_size, trees[i], outs[i]);
      }
    }
  }
  for (unsigned i = 0; i < count; ++i) {
    Lane& lane = lanes[i];
    lane = {lane.table + trees[i],    lane.table, lane.in + done, outs[i], lane.out_end,
            lane.codewords - 2 * done};
  }
}

bool is_near_its_end(const Lane& lane) {
  return lane.codewords < 2 || lane.out_end - lane.out < std::ptrdiff_t{2 * longest_word};
}

/// At most two words' worth is missing, or at most one codeword is left.
void finish(const Lane& lane) {
  std::array<std::uint8_t, 4 * longest_word> rest;
  const auto missing = static_cast<std::size_t>(lane.out_end - lane.out);
  std::size_t tree = lane.tree - lane.table;
  std::uint8_t* out = rest.data();
  for (std::size_t i = 0; static_cast<std::size_t>(out - rest.data()) < missing; ++i) {
    if (i == lane.codewords) throw_short_slice();
    step(lane.table, lane.in[i / 2] >> (i % 2 * even_codeword_bits) & (tree_size - 1), tree, out);
  }
  copy_bytes(lane.out, Bytes(rest).first(missing));
}

}  // namespace

std::size_t EvenDecoder::memory_for(const Code& code) {
  return code.shape().type_count() * (tree_bytes + tree_bytes / 2);
}

bool EvenDecoder::suits(const Code& code, std::size_t codewords) {
  return code.is_even() && code.cells() / table_rows_per_codeword <= codewords;
}

std::size_t EvenDecoder::memory_with(std::size_t tables_size, std::size_t tasks) const {
  return memory_.capacity_with(tables_size) +
         std::max(jobs_.capacity(), tables_size > 0 ? 2 * tasks : 0) * (sizeof(Job) + sizeof(Lane));
}

void EvenDecoder::clear() {
  tables_.clear();
  jobs_.clear();
}

void EvenDecoder::add(unsigned number, const Code& code, const DecodeTask& task) {
  if (number >= tables_.size()) tables_.resize(number + 1);
  tables_[number].code = &code;
  jobs_.push_back({number, task});
}

void EvenDecoder::decode(Isa isa) {
  if (jobs_.empty()) return;
  std::size_t size = 0;
  for (const Table& table : tables_) size += table.code != nullptr ? memory_for(*table.code) : 0;
  std::uint8_t* free_memory = memory_.reserve(size);
  for (Table& table : tables_) {
    if (table.code == nullptr) continue;
    build_table(isa, *table.code, free_memory);
    table.entries = free_memory;
    free_memory += table.code->shape().type_count() * tree_bytes;
  }
  lanes_.clear();
  for (const auto& [number, task] : jobs_) {
    const auto [code, table] = tables_[number];
    lanes_.push_back({table, table, task.packed_codewords(*code).data(), task.output.data(),
                      task.output.data() + task.output.size(), task.codewords});
  }

  // The longest slices go first, so that the lanes stay busy until near the end.
  std::ranges::sort(lanes_, std::greater(), &Lane::codewords);
  constexpr std::array runs{run_lanes<1>, run_lanes<2>, run_lanes<3>, run_lanes<4>};
  for (std::span<Lane> rest = lanes_; !rest.empty();) {
    const std::size_t count = std::min(rest.size(), runs.size());
    runs[count - 1](rest.data());
    const auto ended = std::ranges::find_if(rest.first(count), is_near_its_end);
    finish(*ended);
    *ended = rest.front();
    rest = rest.subspan(1);
  }
  for (const auto& [number, task] : jobs_)
    merge_raw_bits(isa, task.output, tables_[number].code->raw_bits(), task.data);
}

}  // namespace aivf::detail
