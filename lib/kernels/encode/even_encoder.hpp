// Encodes with a code that is even; see Code::is_even().
//
// Each choice halves the codewords, so the codewords are the symbols' paths through the shape, cut
// into pieces. No table by position is needed.
#pragma once

#include <array>
#include <cstdint>

#include "base/cpu.hpp"
#include "code/code.hpp"

namespace aivf::detail {

class EvenEncoder {
 public:
  explicit EvenEncoder(const Code& code);

  /// Packs the codewords of `input`, and returns their number, or 0 if they do not fit.
  [[nodiscard]] std::size_t encode(Isa isa, Bytes input, MutableBytes room) const;

 private:
  /// By byte: its path in the highest bits, with the last choice on top, and the path's length in
  /// the lowest byte.
  std::array<std::uint64_t, 256> entries_;
};

}  // namespace aivf::detail
