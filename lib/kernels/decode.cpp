// A row's next type depends on the load of the row before, so one slice cannot keep the CPU busy.
// Several slices are therefore decoded side by side, in lanes, a round of codewords at a time.
// The inner loop checks nothing: a round is set up so that it cannot leave its bounds.
#include "kernels/decode.hpp"

#include <array>

#include "base/bits.hpp"
#include "base/vector.hpp"
#include "kernels/lanes.hpp"
#include "kernels/raw_bits.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t spill_size = 12288;

[[noreturn]] void throw_short_slice() { throw_corrupt("a slice's codewords end too soon"); }

Bytes packed_codewords(const Code& code, const DecodeTask& task) {
  return {task.data + raw_bits_size(task.output.size(), code.raw_bits()),
          code.packed_size(task.codewords)};
}

[[gnu::always_inline]] inline void replace_low_byte(std::size_t& value, const std::uint8_t& byte) {
#if defined(__x86_64__)
  // One instruction, which compilers spell as three.
  __asm__("movb %1, %b0" : "+r"(value) : "m"(byte));
#else
  value = (value & ~std::size_t{0xff}) | byte;
#endif
}

/// `state` is the end of the last row: the next type above the count.
template <unsigned width, bool linked, class Codeword>
[[gnu::always_inline]] inline void decode_step(const std::uint8_t* rows, unsigned bits,
                                               const Codeword& codeword, std::size_t& state,
                                               std::uint8_t*& out) {
  if constexpr (sizeof(Codeword) == 1) {
    replace_low_byte(state, codeword);
  } else {
    state = (state >> 8) << bits | codeword;
  }
  if constexpr (width <= 8) {
    using Row = std::conditional_t<width == 8, std::uint64_t, std::uint32_t>;
    const auto row = load<Row>(rows + state * width);
    store(out, row);
    state = row >> (8 * width - 16);
    out += state & 0xff;
  } else {
    using Row = std::array<Vector<std::uint8_t, 16>, width / 16>;
    for (const std::uint8_t* row = rows + state * width;;) {
      Row copy;
      std::memcpy(&copy, row, width);
      state = load<std::uint16_t>(row + width - 2);
      const std::size_t link = linked ? load<std::uint32_t>(row + DecodeTable::link_position) : 0;
      store(out, copy);
      out += state & 0xff;
      if (link == 0) break;
      row = rows + link * width;
    }
  }
}

template <unsigned width, bool linked, class Codeword>
void decode_round(const std::uint8_t* rows, unsigned bits, Round<Codeword>& round) {
  run_round(round, [rows, bits](const Codeword& codeword, std::size_t& state, std::uint8_t*& out)
                       AIVF_INLINE_LAMBDA {
                         decode_step<width, linked>(rows, bits, codeword, state, out);
                       });
}

#if defined(__x86_64__)
/// The widest rows in one store. This is assembly because a function that is compiled with wide
/// vectors gives up a register to align the stack, and then spills two lanes.
void decode_wide_round_avx2(const std::uint8_t* rows, unsigned /*bits*/,
                            Round<std::uint8_t>& round) {
  run_round(round, [rows](const std::uint8_t& codeword, std::size_t& state, std::uint8_t*& out)
                       AIVF_INLINE_LAMBDA {
                         replace_low_byte(state, codeword);
                         __asm__ volatile(
                             "shl $5, %[state]\n\t"
                             "vmovdqu (%[rows], %[state]), %%ymm0\n\t"
                             "movzwl 30(%[rows], %[state]), %k[state]\n\t"
                             "vmovdqu %%ymm0, (%[out])\n\t"
                             "prefetcht0 384(%[out])"
                             : [state] "+r"(state)
                             : [rows] "r"(rows), [out] "r"(out)
                             : "xmm0", "memory", "cc");
                         out += state & 0xff;
                       });
  __asm__ volatile("vzeroupper");
}
#endif

template <class Codeword>
auto pick_kernel([[maybe_unused]] Isa isa, const DecodeTable& table) {
  if (table.linked) return &decode_round<32, true, Codeword>;
  if (table.row_width == 4) return &decode_round<4, false, Codeword>;
  if (table.row_width == 8) return &decode_round<8, false, Codeword>;
  if (table.row_width == 16) return &decode_round<16, false, Codeword>;
#if defined(__x86_64__)
  if constexpr (sizeof(Codeword) == 1) {
    if (isa != Isa::portable) return &decode_wide_round_avx2;
  }
#endif
  return &decode_round<32, false, Codeword>;
}

template <class Codeword>
class LaneDecoder {
 public:
  LaneDecoder(Isa isa, const Code& code, const DecodeTable& table)
      : isa_(isa),
        code_(code),
        table_(table),
        round_limit_(std::min(round_size, (spill_size - table.row_width) / table.longest_word)) {}

  void run(std::span<const DecodeTask> tasks, const TaskProgress& on_progress) {
    const auto kernel = pick_kernel<Codeword>(isa_, table_);
    std::size_t next_task = 0;
    const DecodeTask* reported = tasks.data();
    while (true) {
      round_.steps = round_limit_;
      bool any = false;
      for (unsigned i = 0; i < lane_count; ++i) {
        Lane& lane = lanes_[i];
        if (lane.task == nullptr && next_task < tasks.size()) {
          lane = {&tasks[next_task], packed_codewords(code_, tasks[next_task])};
          round_.states[i] = 0;
          ++next_task;
        }
        if (lane.task == nullptr) continue;
        if (lane.consumed == lane.task->codewords) throw_short_slice();
        round_.steps = std::min(round_.steps, lane.task->codewords - lane.consumed);
        any = true;
      }
      if (!any) return;
      for (unsigned i = 0; i < lane_count; ++i) stage(i);
      kernel(table_.rows, code_.bits(), round_);
      const DecodeTask* unfinished = tasks.data() + next_task;
      for (unsigned i = 0; i < lane_count; ++i) {
        collect(i);
        if (lanes_[i].task != nullptr) unfinished = std::min(unfinished, lanes_[i].task);
      }
      if (on_progress && unfinished != reported) on_progress(*(unfinished - 1));
      reported = unfinished;
    }
  }

 private:
  struct Lane {
    const DecodeTask* task = nullptr;
    Bytes packed;
    std::size_t consumed = 0;
    std::size_t produced = 0;
    std::uint8_t* round_start = nullptr;
  };

  void stage(unsigned i) {
    Lane& lane = lanes_[i];
    Codeword* staged = round_.input_of(i);
    lane.round_start = spills_[i].data();
    if (lane.task == nullptr) {
      // An idle lane costs no time, since the loop waits on latency; it decodes into its spill.
      std::fill_n(staged, round_.steps, 0);
      round_.states[i] = 0;
    } else {
      if constexpr (sizeof(Codeword) == 1) {
        copy_bytes(staged, lane.packed.subspan(lane.consumed, round_.steps));
      } else {
        const unsigned bits = code_.bits();
        for (std::size_t step = 0; step < round_.steps; ++step) {
          staged[step] = peek_bits(lane.packed, (lane.consumed + step) * bits) & low_mask(bits);
        }
      }
      const MutableBytes room = lane.task->output.subspan(lane.produced);
      if (room.size() >= round_.steps * table_.longest_word + table_.row_width) {
        lane.round_start = room.data();
      }
      prefetch(lane.packed.subspan(code_.packed_size(lane.consumed + round_.steps)), round_.steps);
    }
    round_.outputs[i] = lane.round_start;
  }

  void collect(unsigned i) {
    Lane& lane = lanes_[i];
    if (lane.task == nullptr) return;
    const MutableBytes room = lane.task->output.subspan(lane.produced);
    const auto produced = std::min<std::size_t>(round_.outputs[i] - lane.round_start, room.size());
    if (lane.round_start != room.data()) std::memcpy(room.data(), lane.round_start, produced);
    lane.consumed += round_.steps;
    lane.produced += produced;
    if (produced == room.size()) {
      merge_raw_bits(isa_, lane.task->output, code_.raw_bits(), lane.task->data);
      lane.task = nullptr;
    }
  }

  Isa isa_;
  const Code& code_;
  const DecodeTable& table_;
  std::size_t round_limit_;
  std::array<Lane, lane_count> lanes_;
  Round<Codeword> round_;
  /// Where a lane writes while it is too near the end of its slice to overshoot. The odd size
  /// keeps the lanes in different cache sets.
  std::array<std::array<std::uint8_t, spill_size + 704>, lane_count> spills_;
};

}  // namespace

void decode_with_table(Isa isa, const Code& code, const DecodeTable& table,
                       std::span<const DecodeTask> tasks, const TaskProgress& on_progress) {
  if (code.bits() == 8) {
    LaneDecoder<std::uint8_t>(isa, code, table).run(tasks, on_progress);
  } else {
    LaneDecoder<std::uint16_t>(isa, code, table).run(tasks, on_progress);
  }
}

void decode_by_walking(Isa isa, const Code& code, const DecodeTask& task) {
  const Bytes packed = packed_codewords(code, task);
  std::size_t produced = 0;
  unsigned type = 0;
  for (std::size_t i = 0; produced < task.output.size(); ++i) {
    if (i == task.codewords) throw_short_slice();
    auto codeword = static_cast<unsigned>(peek_bits(packed, i * code.bits()) & (code.size() - 1));
    unsigned budget = code.size();
    for (unsigned split = code.split(type, budget); split > 0 && produced < task.output.size();
         split = code.split(type, budget)) {
      // Masks instead of branches, since the way that a codeword takes cannot be predicted.
      const unsigned right = codeword >= split ? ~0U : 0;
      const Shape::Child child = code.shape()[type].branch(right != 0);
      codeword -= split & right;
      budget = split + ((budget - 2 * split) & right);
      task.output[produced] = code.symbol(child.index);
      produced += static_cast<unsigned>(child.is_symbol);
      type = child.index & (static_cast<unsigned>(child.is_symbol) - 1);
    }
  }
  merge_raw_bits(isa, task.output, code.raw_bits(), task.data);
}

}  // namespace aivf::detail
