// A row's next type depends on the load of the row before, so one slice cannot keep the CPU busy.
// Several slices are therefore decoded side by side, in lanes, a round of codewords at a time.
// The inner loop checks nothing: a round is set up so that it cannot leave its bounds.
#include "kernels/decode/decode.hpp"

#include <array>

#include "base/bits.hpp"
#include "kernels/decode/decode_round.hpp"
#include "kernels/raw_bits.hpp"

namespace aivf::detail {
namespace {

/// Room for a long round of the longest words, of which usually little is touched.
constexpr std::size_t spill_size = 49152;

template <class Codeword>
class LaneDecoder {
 public:
  LaneDecoder(Isa isa, const Code& code, const DecodeTable& table)
      : isa_(isa), code_(code), table_(table), spill_steps_(steps_that_fit(spill_size)) {}

  void run(std::span<const DecodeTask> tasks, const TaskProgress& on_progress) {
    const DecodeRound<Codeword> decode_round = pick_decode_round<Codeword>(isa_, table_);
    std::size_t next_task = 0;
    const DecodeTask* reported = tasks.data();
    while (true) {
      round_.steps = round_size;
      bool any = false;
      for (unsigned i = 0; i < lane_count; ++i) {
        Lane& lane = lanes_[i];
        if (lane.task == nullptr && next_task < tasks.size()) {
          lane = {&tasks[next_task], tasks[next_task].packed_codewords(code_)};
          round_.states[i] = 0;
          ++next_task;
        }
        round_.steps = std::min(round_.steps, safe_steps(lane));
        if (lane.task == nullptr) continue;
        if (lane.consumed == lane.task->codewords) throw_short_slice();
        round_.steps = std::min(round_.steps, lane.task->codewords - lane.consumed);
        any = true;
      }
      if (!any) return;
      for (unsigned i = 0; i < lane_count; ++i) stage(i);
      decode_round(table_, code_.bits(), round_);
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

  [[nodiscard]] std::size_t steps_that_fit(std::size_t room) const {
    const std::size_t margin = table_.has_long_words() ? DecodeTable::long_word : table_.row_width;
    return (room - std::min(room, margin)) / table_.longest_word;
  }

  /// Rounds shrink towards the end of a slice, so that little has to go through the spill.
  [[nodiscard]] std::size_t safe_steps(const Lane& lane) const {
    constexpr std::size_t shortest_round = 512;
    if (lane.task == nullptr) return spill_steps_;
    return std::max(steps_that_fit(lane.task->output.size() - lane.produced),
                    std::min(shortest_round, spill_steps_));
  }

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
      if (steps_that_fit(room.size()) >= round_.steps) lane.round_start = room.data();
      round_.upcoming[i] = reinterpret_cast<std::uintptr_t>(lane.packed.data()) +
                           code_.packed_size(lane.consumed + round_.steps);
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
  std::size_t spill_steps_;
  std::array<Lane, lane_count> lanes_;
  Round<Codeword> round_;
  /// Where a lane writes while it is too near the end of its slice to overshoot. The odd size
  /// keeps the lanes in different cache sets.
  std::array<std::array<std::uint8_t, spill_size + 704>, lane_count> spills_;
};

}  // namespace

void decode_with_table(Isa isa, const Code& code, const DecodeTable& table,
                       std::span<const DecodeTask> tasks, Buffer& lane_memory,
                       const TaskProgress& on_progress) {
  if (code.bits() == 8) {
    make_lanes<LaneDecoder<std::uint8_t>>(lane_memory, isa, code, table).run(tasks, on_progress);
  } else {
    make_lanes<LaneDecoder<std::uint16_t>>(lane_memory, isa, code, table).run(tasks, on_progress);
  }
}

void decode_by_walking(Isa isa, const Code& code, const DecodeTask& task) {
  const Bytes packed = task.packed_codewords(code);
  std::size_t produced = 0;
  unsigned type = 0;
  for (std::size_t i = 0; produced < task.output.size(); ++i) {
    if (i == task.codewords) throw_short_slice();
    type = follow_codeword(code, type, peek_bits(packed, i * code.bits()) & (code.size() - 1),
                           [&](bool is_symbol, std::uint8_t symbol) {
                             task.output[produced] = symbol;
                             produced += is_symbol ? 1 : 0;
                             return produced < task.output.size();
                           });
  }
  merge_raw_bits(isa, task.output, code.raw_bits(), task.data);
}

}  // namespace aivf::detail
