// One column of many rows, as places in a text.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "aivf/common.hpp"

namespace aivf::detail {

/// At least 32 bytes can be read from the start of each.
struct Values {
  const std::uint8_t* text;
  const std::uint32_t* begins;
  const std::uint32_t* ends;  ///< After the suffixes.
  std::size_t count;
  std::uint32_t suffix_size;

  [[nodiscard]] std::uint32_t size_of(std::size_t row) const {
    return ends[row] - begins[row] - suffix_size;
  }
  Bytes operator[](std::size_t row) const { return {text + begins[row], size_of(row)}; }

  /// At most `most` rows, from `first` on.
  [[nodiscard]] Values slice(std::size_t first, std::size_t most) const {
    return {text, begins + first, ends + first, std::min(most, count - first), suffix_size};
  }
};

}  // namespace aivf::detail
