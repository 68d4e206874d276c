// The loop that both directions share: independent lanes of table look-ups, run in step.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "aivf/common.hpp"
#include "base/cpu.hpp"

namespace aivf::detail {

/// Two registers a lane, the input, the table and a temporary are all that x86-64 has.
constexpr unsigned lane_count = 6;
constexpr std::size_t round_size = 1024;

/// Fetches up to `size` bytes. The hardware's prefetcher loses track of so many streams that each
/// advance in bursts.
inline void prefetch(Bytes bytes, std::size_t size) {
  constexpr std::size_t cache_line = 64;
  for (std::size_t i = 0; i < std::min(size, bytes.size()); i += cache_line) {
    __builtin_prefetch(&bytes[i], 0, 2);
  }
}

/// The lanes' inputs are copied side by side, so that one register addresses them all.
template <class Input>
struct Round {
  alignas(64) std::array<Input, lane_count * round_size> inputs;
  std::array<std::size_t, lane_count> states{};
  std::array<std::uint8_t*, lane_count> outputs{};
  std::size_t steps = 0;  ///< 1 to round_size.

  Input* input_of(unsigned lane) { return inputs.data() + lane * round_size; }
};

/// Calls `step(input, state, output)` for each lane, `round.steps` times. The state lives in named
/// locals because compilers keep arrays in memory, which halves the speed.
template <class Input, class Step>
[[gnu::always_inline]] inline void run_round(Round<Input>& round, const Step& take_step) {
  const auto step = [&take_step](const Input& input, std::size_t& state, std::uint8_t*& out)
                        AIVF_INLINE_LAMBDA {
                          take_step(input, state, out);
                          // Stops the compiler from packing the lanes into vector registers, which
                          // is four times slower.
                          __asm__("" : "+r"(state), "+r"(out));
                        };
  auto [state0, state1, state2, state3, state4, state5] = round.states;
  auto [out0, out1, out2, out3, out4, out5] = round.outputs;
  const Input* in = round.inputs.data();
  // Volatile, so that these stay in memory and leave their registers to the lanes.
  Round<Input>* volatile saved_round = &round;
  const Input* volatile end = in + round.steps;
  do {
    step(in[0 * round_size], state0, out0);
    step(in[1 * round_size], state1, out1);
    step(in[2 * round_size], state2, out2);
    step(in[3 * round_size], state3, out3);
    step(in[4 * round_size], state4, out4);
    step(in[5 * round_size], state5, out5);
  } while (++in != end);
  Round<Input>& result = *saved_round;
  result.states = {state0, state1, state2, state3, state4, state5};
  result.outputs = {out0, out1, out2, out3, out4, out5};
}

}  // namespace aivf::detail
