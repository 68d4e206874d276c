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
};

struct TextRegion {
  std::size_t begin = 0;
  std::size_t end = 0;
  Syntax syntax;
};

/// Judges by a few lines here and there. The regions are in order, and without overlap.
std::vector<TextRegion> find_regions(Isa isa, Bytes text);

}  // namespace aivf::detail
