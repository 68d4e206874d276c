// Literals as differences from the bytes at the latest offset: "Model 10" in
// docs/format-transforms.md.
#pragma once

#include "base/cpu.hpp"
#include "transform/matches/sequences.hpp"

namespace aivf::detail {

/// `streams` make the bytes from `content` on, and are padded as for expand_matches(). Leaves in
/// `differences`, which has room for them and 16 more, what stands for each of their literals.
void subtract_literals(Isa isa, const LzStreams& streams, const std::uint8_t* content,
                       std::uint8_t* differences);

}  // namespace aivf::detail
