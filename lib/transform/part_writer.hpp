// What a transform is to the compressor: it writes its fields, and hands over the streams that it
// has made. How those are modelled and coded is not its concern.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/arena.hpp"
#include "base/bytes.hpp"
#include "transform/part_model.hpp"

namespace aivf::detail {

/// What a transform knows of a stream that it has made, and so how that is worth modelling.
struct StreamHint {
  enum Kind : std::uint8_t {
    symbols,   ///< Coded as they are.
    bytes,     ///< Text, or anything else that may have matches.
    text,      ///< The same, but it may be made of records too.
    integers,  ///< Of `width` bytes each. They may be the bits of floats.
    ranks,     ///< Integers that no scale or table can bring closer together.
    plane,     ///< One byte of each of many numbers, where only matches can still help.
    program,   ///< Sure to have matches.
  };
  Kind kind = symbols;
  unsigned width = 1;  ///< 1, 2, 3, 4 or 8.
  bool big_endian = false;
};

/// A transform hands over at most this many symbols for each byte of its part, in all its streams
/// together. That is what keeps a block within the format's limit.
constexpr std::size_t most_symbols_per_byte = 3;

/// The counterpart of PartReader, whose calls it must mirror in order. What it is handed must last
/// until the block has been written.
class PartWriter {
 public:
  /// The block's head, to append to.
  virtual ByteVector& fields() = 0;

  virtual void stream(Bytes symbols) = 0;

  /// The same, but the stream may be modelled again, and so be made of parts itself.
  virtual void hinted_stream(Bytes symbols, StreamHint /*hint*/) { stream(symbols); }

  /// Bytes that go to the body as they are.
  virtual void bare(Bytes bytes) = 0;

  virtual Arena& arena() = 0;

  /// Memory that lasts as long as what is written, with Arena::padding after it.
  std::uint8_t* memory(std::size_t size) { return arena().take(size); }

  void begin_part(PartModel model, std::size_t size) {
    fields().push_back(static_cast<std::uint8_t>(model));
    append_varint(fields(), size);
  }

  void counted_stream(Bytes symbols, StreamHint hint = {}) {
    append_varint(fields(), symbols.size());
    hinted_stream(symbols, hint);
  }

 protected:
  ~PartWriter() = default;
};

}  // namespace aivf::detail
