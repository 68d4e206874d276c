// What a sample of text would cost, with matches or without.
#pragma once

#include "aivf/common.hpp"
#include "base/cpu.hpp"

namespace aivf::detail {

/// In bits.
float text_bits(Isa isa, Bytes text);

}  // namespace aivf::detail
