// From an item's symbols to its codewords.
//
// It is the streams' table in a fifth of the cache, which it has to share with the phrases: a step
// is half as wide, and each state's common symbols lie together.
#pragma once

#include <cstdint>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "code/code.hpp"
#include "kernels/encode/symbol_paths.hpp"

namespace aivf::detail {

class StepTable {
 public:
  /// One symbol ends fewer codewords than this, and writes no further.
  static constexpr std::size_t slack = 260;

  /// Where the codewords go, and the parser's position.
  struct Cursor {
    std::uint8_t* to = nullptr;
    std::size_t row = 0;
    unsigned unfinished = 0;
  };

  /// `code` must outlive the table.
  explicit StepTable(const Code& code);

  /// `rank` is the symbol's in the current state.
  void put(Cursor& cursor, std::uint8_t symbol, std::size_t rank) const {
    const std::uint32_t step = steps_.data()[cursor.row * stride + rank];
    const unsigned finished = step >> finished_shift & too_long;
    if (finished == too_long) [[unlikely]] {
      cursor = walk(cursor, symbol);
      return;
    }
    const unsigned pieces = cursor.unfinished + static_cast<std::uint16_t>(step);
    store(cursor.to, pieces);
    cursor = {cursor.to + finished, step >> row_shift, pieces >> 8 * finished};
  }

  /// Returns the end of the codewords.
  [[nodiscard]] std::uint8_t* finish(Cursor cursor) const {
    *cursor.to = static_cast<std::uint8_t>(cursor.unfinished);
    return cursor.to + (positions_[cursor.row].budget < tree_size ? 1 : 0);
  }

 private:
  static constexpr unsigned tree_size = 1U << state_codeword_bits;
  /// An odd number of cache lines, lest the rows' first ones share a few cache sets.
  static constexpr std::size_t stride = 256 + 16;
  /// A step has two pieces as an EncodeStep does, the count of finished ones, and the next row.
  static constexpr unsigned finished_shift = 16;
  static constexpr unsigned row_shift = 18;
  static constexpr unsigned too_long = 3;

  [[nodiscard]] Cursor walk(Cursor cursor, std::uint8_t symbol) const;

  SymbolPaths paths_;
  std::vector<ParserPosition> positions_;  ///< By row.
  std::vector<std::uint16_t> rows_;        ///< By state, then by budget.
  BufferOf<std::uint32_t> steps_;          ///< By row, then by rank.
};

}  // namespace aivf::detail
