#include "train/step_table.hpp"

#include "kernels/encode/encode_table.hpp"

namespace aivf::detail {

StepTable::StepTable(const Code& code) : paths_(code), rows_(std::size_t{max_states} * tree_size) {
  Buffer memory;
  const auto wide = build_encode_table<std::uint8_t>(code, paths_, 0, memory);
  // Its first row is the trap, and the next the start.
  positions_.assign(wide.positions.begin() + 1, wide.positions.end());
  std::uint32_t* const steps = steps_.reserve(positions_.size() * stride);
  for (std::size_t row = 0; row < positions_.size(); ++row) {
    const ParserPosition& at = positions_[row];
    rows_[at.state * tree_size + at.budget - 1] = static_cast<std::uint16_t>(row);
    const unsigned first = code.shape().first_leaf(at.state);
    for (unsigned rank = 0; first + rank < code.shape().first_leaf(at.state + 1); ++rank) {
      const auto step = wide.steps[(row + 1) * wide.stride + code.symbols_by_leaf()[first + rank]];
      const bool fits = step.next_state() != trap_state && step.finished() < too_long &&
                        step.pieces() >> finished_shift == 0;
      const std::size_t next_row = step.next_state() * state_unit / wide.stride - 1;
      steps[row * stride + rank] = static_cast<std::uint32_t>(
          fits ? step.pieces() | step.finished() << finished_shift | next_row << row_shift
               : too_long << finished_shift);
    }
  }
}

[[gnu::noinline]] StepTable::Cursor StepTable::walk(Cursor cursor, std::uint8_t symbol) const {
  ParserPosition at = positions_[cursor.row];
  at.codeword = cursor.unfinished;
  paths_.walk(symbol, at, [&](unsigned word) { *cursor.to++ = static_cast<std::uint8_t>(word); });
  return {cursor.to, rows_[at.state * tree_size + at.budget - 1], at.codeword};
}

}  // namespace aivf::detail
