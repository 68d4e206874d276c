// The mirror image of decode.cpp: lanes take a round of symbols each, and write their codewords
// to a buffer that is large enough for any round.
#include "kernels/encode.hpp"

#include <array>

#include "base/bits.hpp"
#include "kernels/lanes.hpp"
#include "kernels/raw_bits.hpp"

namespace aivf::detail {
namespace {

/// A table's step costs about as much to build as this many take to walk.
constexpr std::size_t cells_per_walked_symbol = 48;

/// Packs a slice's codewords into its room, for as long as they fit.
class SliceWriter {
 public:
  SliceWriter() = default;
  SliceWriter(Isa isa, const Code& code, EncodeTask& task) : task_(&task), bits_(code.bits()) {
    const std::size_t raw_size = raw_bits_size(task.input.size(), code.raw_bits());
    task.codewords = 0;
    if (raw_size >= task.room.size()) return;
    pack_raw_bits(isa, task.input, code.raw_bits(), task.room.data());
    start_ = task.room.data() + raw_size;
    packer_ = BitPacker(start_);
    capacity_ = (task.room.size() - raw_size) * 8 / bits_;
  }

  [[nodiscard]] bool overflowed() const { return count_ > capacity_; }

  /// A slice's codewords must all come as one type.
  template <class Codeword>
  void put(const Codeword* codewords, std::size_t count) {
    count_ += count;
    if (overflowed()) return;
    if constexpr (sizeof(Codeword) == 1) {
      copy_bytes(start_ + count_ - count, {codewords, count});
    } else {
      for (std::size_t i = 0; i < count; ++i) packer_.put(codewords[i], bits_);
    }
  }

  void finish() {
    if (overflowed()) return;
    packer_.finish();
    task_->codewords = count_;
  }

 private:
  EncodeTask* task_ = nullptr;
  unsigned bits_ = 0;
  std::uint8_t* start_ = nullptr;
  BitPacker packer_;
  std::size_t capacity_ = 0;
  std::size_t count_ = 0;
};

void encode_by_walking(Isa isa, const Code& code, const SymbolPaths& paths, EncodeTask& task) {
  SliceWriter writer(isa, code, task);
  const auto emit = [&](unsigned codeword) { writer.put(&codeword, 1); };
  unsigned budget = code.size();
  unsigned codeword = 0;
  for (const std::uint8_t byte : task.input)
    paths.walk(byte >> code.raw_bits(), budget, codeword, emit);
  // The decoder knows the symbol count, so the first word that extends the rest will do.
  if (budget < code.size()) emit(codeword);
  writer.finish();
}

template <class Codeword>
class LaneEncoder {
  using Step = EncodeStep<Codeword>;
  static constexpr std::size_t buffer_size = round_size * Step::most_finished;

 public:
  LaneEncoder(Isa isa, const Code& code, const SymbolPaths& paths,
              const EncodeTable<Codeword>& table)
      : isa_(isa), code_(code), paths_(paths), table_(table) {}

  void run(std::span<EncodeTask> tasks) {
    std::size_t next_task = 0;
    while (true) {
      round_.steps = round_size;
      const Lane* busy = nullptr;
      for (unsigned i = 0; i < lane_count; ++i) {
        Lane& lane = lanes_[i];
        if (lane.rest.empty() && next_task < tasks.size()) {
          lane = {tasks[next_task].input, SliceWriter(isa_, code_, tasks[next_task])};
          ++next_task;
          round_.states[i] = 0;
          buffers_[i][0] = 0;
        }
        if (lane.rest.empty()) continue;
        round_.steps = std::min(round_.steps, lane.rest.size());
        busy = &lane;
      }
      if (busy == nullptr) return;
      for (unsigned i = 0; i < lane_count; ++i) stage(i, *busy);
      encode();
      for (unsigned i = 0; i < lane_count; ++i) collect(i);
    }
  }

 private:
  struct Lane {
    Bytes rest;
    SliceWriter writer;
  };

  [[nodiscard]] std::uint8_t* buffer_of(unsigned i) {
    return reinterpret_cast<std::uint8_t*>(buffers_[i].data());
  }

  /// An idle lane repeats a busy one's symbols, and its output is dropped.
  void stage(unsigned i, const Lane& busy) {
    const Bytes bytes = (lanes_[i].rest.empty() ? busy : lanes_[i]).rest.first(round_.steps);
    drop_raw_bits(isa_, bytes, code_.raw_bits(), round_.input_of(i));
    if (lanes_[i].rest.empty()) buffers_[i][0] = 0;
    round_.outputs[i] = buffer_of(i);
  }

  /// The unfinished codeword lives at `out`, which saves each lane a register.
  [[gnu::always_inline]] static void take_step(const Step& step, std::size_t& state,
                                               std::uint8_t*& out) {
    const auto* fields = reinterpret_cast<const std::uint8_t*>(&step);
    const auto pieces = load<std::uint64_t>(fields);
    // Any fields above the pieces are stored too, and overwritten by later steps.
    store<std::uint64_t>(out, pieces + load<Codeword>(out));
    if constexpr (sizeof(Codeword) == 1) {
      state = pieces >> 40;
      out += state & 0xff;
      state >>= 8;
    } else {
      out += step.finished * sizeof(Codeword);
      state = step.next_state;
    }
  }

  void encode() {
    const Step* steps = table_.steps;
    if (table_.has_overflowing_steps) {
      run_round(round_, [this, steps](std::uint8_t symbol, std::size_t& state, std::uint8_t*& out) {
        const Step& step = steps[state * state_unit + symbol];
        if (step.finished == overflowing_step) [[unlikely]] {
          out = walk(symbol, state, out);
          state = step.next_state;
        } else {
          take_step(step, state, out);
        }
      });
      return;
    }
    run_portable([steps, &round = round_] {
      run_round(round, [steps](std::uint8_t symbol, std::size_t& state, std::uint8_t*& out) {
        take_step(steps[state * state_unit + symbol], state, out);
      });
    });
  }

  /// Empties the lane's buffer and writes past it, since one symbol can end hundreds of codewords.
  [[gnu::noinline]] std::uint8_t* walk(std::uint8_t symbol, std::size_t state, std::uint8_t* out) {
    const auto i = static_cast<unsigned>((out - buffer_of(0)) / sizeof buffers_[0]);
    drain(i, out);
    unsigned budget = table_.budgets[state * state_unit / table_.stride];
    unsigned codeword = buffers_[i][0];
    paths_.walk(symbol, budget, codeword, [&](unsigned finished) {
      const auto narrow = static_cast<Codeword>(finished);
      if (!lanes_[i].rest.empty()) lanes_[i].writer.put(&narrow, 1);
    });
    buffers_[i][0] = static_cast<Codeword>(codeword);
    return buffer_of(i);
  }

  void drain(unsigned i, const std::uint8_t* out) {
    const std::size_t finished = (out - buffer_of(i)) / sizeof(Codeword);
    if (!lanes_[i].rest.empty()) lanes_[i].writer.put(buffers_[i].data(), finished);
    buffers_[i][0] = buffers_[i][finished];
  }

  void collect(unsigned i) {
    Lane& lane = lanes_[i];
    if (lane.rest.empty()) return;
    drain(i, round_.outputs[i]);
    lane.rest = lane.writer.overflowed() ? Bytes{} : lane.rest.subspan(round_.steps);
    if (!lane.rest.empty()) return;
    if (round_.states[i] != 0) lane.writer.put(buffers_[i].data(), 1);
    lane.writer.finish();
  }

  Isa isa_;
  const Code& code_;
  const SymbolPaths& paths_;
  const EncodeTable<Codeword>& table_;
  std::array<Lane, lane_count> lanes_;
  Round<std::uint8_t> round_;
  std::array<std::array<Codeword, buffer_size + 320>, lane_count> buffers_;
};

}  // namespace

Encoder::Encoder(Isa isa, const Code& code, std::size_t symbols, Buffer& memory)
    : isa_(isa), code_(code), paths_(code) {
  if (symbols < code.cells() / cells_per_walked_symbol) return;
  if (code.bits() == 8) {
    table_ = build_encode_table<std::uint8_t>(code, paths_, memory);
  } else {
    table_ = build_encode_table<std::uint16_t>(code, paths_, memory);
  }
}

void Encoder::encode(std::span<EncodeTask> tasks) const {
  if (const auto* narrow = std::get_if<EncodeTable<std::uint8_t>>(&table_)) {
    LaneEncoder<std::uint8_t>(isa_, code_, paths_, *narrow).run(tasks);
  } else if (const auto* wide = std::get_if<EncodeTable<std::uint16_t>>(&table_)) {
    LaneEncoder<std::uint16_t>(isa_, code_, paths_, *wide).run(tasks);
  } else {
    for (EncodeTask& task : tasks) encode_by_walking(isa_, code_, paths_, task);
  }
}

}  // namespace aivf::detail
