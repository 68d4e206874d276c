// Finds the values of a text. A wrong guess at the syntax costs size, and nothing else.
#pragma once

#include <array>
#include <span>

#include "plan/text/syntax/characters.hpp"
#include "plan/text/syntax/syntax.hpp"

namespace aivf::detail {

class Splitter {
 public:
  struct Value {
    std::uint32_t begin;
    std::uint32_t end;
  };

  Splitter(Isa isa, Bytes text, Syntax syntax) : isa_(isa), text_(text), syntax_(syntax) {}

  [[nodiscard]] bool has_more() const {
    return scanned_ + byte_mask_size + text_margin <= text_.size();
  }

  /// The next values, which may be none. They last until the next call.
  std::span<const Value> next();

 private:
  static constexpr std::size_t batch_size = 384;

  /// What one mask leaves to the next.
  struct Carry {
    Mask quoted = 0;
    Mask word = 0;
    Mask values = 0;
    Mask returns = 0;  ///< Not 0 once there has been a CR.
  };

  template <class EdgesAt>
  void scan(EdgesAt edges_at);
  std::size_t take_fields();
  std::size_t take_reads(std::size_t lines);
  std::size_t take_words();

  Isa isa_;
  Bytes text_;
  Syntax syntax_;
  std::size_t scanned_ = 2;  ///< Each byte is judged with the two before it.
  Carry carry_;
  std::uint32_t done_ = 0;  ///< Where the next value begins at the earliest.
  unsigned line_ = 0;       ///< In the present read.
  std::size_t edge_count_ = 0;
  std::array<std::uint32_t, batch_size + byte_mask_size> edges_;
  std::array<Value, batch_size + byte_mask_size> values_;
};

}  // namespace aivf::detail
