// What SymbolPaths::walk() does for each (budget, symbol), worked out in advance.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/buffer.hpp"
#include "code/code.hpp"
#include "kernels/symbol_paths.hpp"

namespace aivf::detail {

/// A step's `pieces` are codewords side by side, the first lowest. The first piece is added to the
/// unfinished codeword, the first `finished` are then complete, and the next is the unfinished one.
template <class Codeword>
struct EncodeStep;

template <>
struct EncodeStep<std::uint8_t> {
  static constexpr unsigned most_finished = 4;

  std::uint64_t pieces : 40;
  std::uint64_t finished : 8;
  std::uint64_t next_state : 16;
};

template <>
struct EncodeStep<std::uint16_t> {
  static constexpr unsigned most_finished = 3;

  std::uint64_t pieces;
  std::uint32_t finished;
  std::uint32_t next_state;
};

/// In place of `finished`: the symbol ends too many codewords for a step and has to be walked.
constexpr unsigned overflowing_step = 255;

/// States count in units of this many steps, so that 16 bits reach every row.
constexpr unsigned state_unit = 2;

/// State 0 has the full budget. A symbol's step is at state * state_unit + symbol.
template <class Codeword>
struct EncodeTable {
  const EncodeStep<Codeword>* steps = nullptr;
  std::size_t stride = 0;          ///< Steps from one state to the next.
  std::vector<unsigned> budgets;   ///< In the order of the states.
  std::vector<unsigned> state_of;  ///< By budget.
  bool has_overflowing_steps = false;
};

/// `Codeword` is 8 bits wide exactly if the code's are.
template <class Codeword>
EncodeTable<Codeword> build_encode_table(const Code& code, const SymbolPaths& paths,
                                         Buffer& memory);

}  // namespace aivf::detail
