// What tells the values of a text from the leads between them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "aivf/common.hpp"
#include "base/cpu.hpp"

namespace aivf::detail {

/// Values end this far before their text does, so that vectors can be loaded from anywhere in them.
constexpr std::size_t text_margin = 66;

struct Syntax {
  /// The values are:
  enum Kind : std::uint8_t {
    rows,    ///< what lies between separators and line ends;
    reads,   ///< the lines of FASTQ or FASTA, without the marks that some begin with;
    words,   ///< numbers with the rest of their word, and quoted strings that are not keys;
    markup,  ///< attributes, and the text between tags.
  };
  Kind kind = rows;
  std::uint8_t separator = '\n';
  std::uint8_t quote = 0;  ///< 0 for none.
  unsigned values = 0;     ///< In a usual row or read. For words, 0 unless all lines are alike.
  bool is_ragged = false;
  bool has_lists = false;  ///< The cells of the rows are lists of numbers, as in VCF.
};

constexpr Syntax words_in(std::uint8_t quote) { return {Syntax::words, '\n', quote}; }

/// The values that come so many places after a key. They may become a column.
struct Slot {
  std::uint32_t key = 0;
  std::uint32_t place = 0;
};

/// The slot of the value after `lead`, which is followed by text_margin bytes.
Slot slot_after(const Syntax& syntax, Slot before, Bytes lead);

struct TextRegion {
  std::size_t begin = 0;
  std::size_t end = 0;
  Syntax syntax;
};

/// Judges by a few lines here and there. The regions are in order, and without overlap.
std::vector<TextRegion> find_regions(Isa isa, Bytes text);

/// Whether it is lines of UTF-16, of either byte order, with many ASCII characters.
bool is_utf16(Bytes text);

/// Which byte order would give text of that kind more ASCII characters.
bool is_big_endian_text(Bytes text);

}  // namespace aivf::detail
