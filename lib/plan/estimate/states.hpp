// Estimates what a code with states would make of a stream, without learning one.
#pragma once

#include <cstddef>

#include "base/bytes.hpp"
#include "base/cpu.hpp"
#include "plan/level.hpp"

namespace aivf::detail {

/// The share of their bits that `symbols` keep with states: 1 if that would not repay the time at
/// `level` in a stream of `stream_size` like them, or if the level is null.
float share_with_states(Isa isa, const Level* level, Bytes symbols, std::size_t stream_size);

}  // namespace aivf::detail
