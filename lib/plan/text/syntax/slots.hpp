// Tells from the lead before a value which other values it is like.
#pragma once

#include <cstdint>

#include "plan/text/syntax/syntax.hpp"

namespace aivf::detail {

/// The values that come so many places after a key. They may become a column.
struct Slot {
  std::uint32_t key = 0;
  std::uint32_t place = 0;
};

/// The slot of the value after `lead`, which is followed by text_margin bytes.
Slot slot_after(const Syntax& syntax, Slot before, Bytes lead);

}  // namespace aivf::detail
