// What a transform is to the decoder: it reads its fields from a block's head, names the streams
// that it needs, and becomes a step that makes its output from them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "base/bytes.hpp"
#include "base/cpu.hpp"

namespace aivf::detail {

/// A stretch of one of the three memories that decoding a block involves.
struct Region {
  enum Memory : std::uint8_t { body, scratch, content };
  Memory memory = body;
  std::size_t offset = 0;
  std::size_t size = 0;
};

/// So many bytes after any region of the scratch memory may be read, though not written.
constexpr std::size_t scratch_padding = 64;

struct Memories {
  const std::uint8_t* body;
  std::uint8_t* scratch;
  std::uint8_t* content;

  [[nodiscard]] MutableBytes output(const Region& region) const {
    return {(region.memory == Region::scratch ? scratch : content) + region.offset, region.size};
  }

  [[nodiscard]] Bytes input(const Region& region) const {
    return region.memory == Region::body ? Bytes(body + region.offset, region.size)
                                         : output(region);
  }
};

class Step {
 public:
  Step() = default;
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;
  virtual ~Step() = default;

  /// Fills the step's output and writes nothing beyond it. Its streams are complete, but may hold
  /// anything: it throws ErrorKind::corrupt if they break a rule.
  virtual void undo(Isa isa, const Memories& memories) const = 0;

  /// For people, such as "delta16 stride 2".
  [[nodiscard]] virtual std::string name() const = 0;

  /// What the step itself holds, which counts towards the decoder's memory limit.
  [[nodiscard]] virtual std::size_t memory() const = 0;

  /// What undo() takes besides, while it runs. Only the most of a block's steps counts.
  [[nodiscard]] virtual std::size_t working_memory() const { return 0; }

  /// For people, such as "literals". `index` counts all that the step took from its PartReader:
  /// symbol streams, also empty ones, and bare bytes.
  [[nodiscard]] virtual std::string stream_name(std::size_t index) const {
    return "stream " + std::to_string(index);
  }
};

/// Where a part's bytes go.
struct PartPlace {
  Region output;
  std::size_t history = 0;  ///< The bytes before it that earlier parts have filled.
};

/// The counterpart of PartWriter. Every region that it returns lies inside its memory.
class PartReader {
 public:
  /// The stream's format version.
  [[nodiscard]] virtual unsigned version() const = 0;

  /// The block's head, at the next field.
  virtual ByteReader& fields() = 0;

  /// Reads a symbol stream of `size` symbols, which will lie in the scratch memory.
  virtual Region stream(std::size_t size) = 0;

  /// The same, but a stream that is stored whole is left where it lies, without padding.
  virtual Region unpadded_stream(std::size_t size) = 0;

  /// The body's next bytes.
  virtual Region bare(std::uint64_t size) = 0;

  /// A varint of at most `most`, then a symbol stream of that many symbols.
  Region counted_stream(std::size_t most) { return stream(fields().varint_in(0, most)); }

 protected:
  ~PartReader() = default;
};

}  // namespace aivf::detail
