// A code's dictionaries, unfolded into one fixed-width row for each (type, codeword).
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/buffer.hpp"
#include "base/cpu.hpp"
#include "code/code.hpp"

namespace aivf::detail {

/// A row is the word's symbols, padding, their count and the next type; the last two bytes are
/// the count and the type. Row (type, codeword) has the index type * D + codeword.
///
/// If some word is too long for the widest row, rows are `linked`: each holds a piece of its word
/// and, before the count, the index of the row with the next piece, or 0.
struct DecodeTable {
  static constexpr unsigned widest_row = 32;
  static constexpr unsigned link_position = widest_row - 6;

  const std::uint8_t* rows = nullptr;
  unsigned row_width = 0;  ///< 4, 8, 16 or 32.
  bool linked = false;
  unsigned longest_word = 0;
};

/// A table pays for itself only if it is not much larger than the input that it decodes. This
/// also bounds the work that a hostile stream can cause.
constexpr std::size_t table_rows_per_codeword = 128;

/// The most memory that build_decode_table() takes with the same arguments.
std::size_t decode_table_bound(const Code& code, std::size_t codewords);

/// Builds the table in `memory`, unless it is too large to be worth it for so many codewords.
std::optional<DecodeTable> build_decode_table(Isa isa, const Code& code, std::size_t codewords,
                                              Buffer& memory);

}  // namespace aivf::detail
