// A code's dictionaries, unfolded into one fixed-width row for each (tree, codeword).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "base/buffer.hpp"
#include "base/cpu.hpp"
#include "code/code.hpp"
#include "kernels/decode/decode_task.hpp"

namespace aivf::detail {

/// Codeword c of the t-th tree has the index t * D + c. Its *end* is the next tree's t above the
/// count of its symbols, and its *row* is those symbols, padded. The ends are an array of their own
/// because each look-up waits for the one before, so they had better stay in the nearest cache.
struct DecodeTable {
  static constexpr unsigned widest_row = 32;
  /// With 8-bit codewords the rows lie this many bytes after the ends, so one register finds both.
  static constexpr std::size_t fixed_row_offset = (std::size_t{max_trees} << 9) + 64;

  /// The row of a word that is too long for it links to its first piece. Codewords of over 8 bits
  /// can have words that are too long for a count too, so there all long words have this one.
  static constexpr unsigned long_word = 128;
  struct Piece {
    std::array<std::uint8_t, 27> symbols;
    std::uint8_t count;
    std::uint32_t link;  ///< The bytes from `ends` to the next piece, or 0.
  };

  const std::uint8_t* ends = nullptr;
  std::size_t row_offset = 0;
  unsigned row_width = 0;  ///< 4, 8, 16 or 32.
  unsigned longest_word = 0;

  [[nodiscard]] bool has_long_words() const { return longest_word > row_width; }
};

/// A table pays for itself only if it is not much larger than the input that it decodes. This
/// also bounds the work that a hostile stream can cause.
constexpr std::size_t table_rows_per_codeword = 128;

/// The most memory that build_decode_table() takes with the same arguments.
std::size_t decode_table_bound(const Code& code, std::size_t codewords);

/// Builds the table in `memory`, unless it is too large to be worth it for so many codewords.
/// If the `typical` slices seldom have long words, the rows are narrower than the longest.
std::optional<DecodeTable> build_decode_table(Isa isa, const Code& code, std::size_t codewords,
                                              Buffer& memory,
                                              std::span<const DecodeTask> typical = {});

}  // namespace aivf::detail
