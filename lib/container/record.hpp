// The pieces of a stream's framing, each read from its own bytes: "Stream header", "Records",
// "Blocks" and "Compact streams" in docs/format.md. RecordWriter writes them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/bytes.hpp"
#include "container/format.hpp"
#include "container/item_frame.hpp"
#include "container/place.hpp"

namespace aivf::detail {

/// An item's frame has no stream header, but is read like a compact stream that had one.
enum class Framing : std::uint8_t { plain = 0, compact = 2, indexed = 4, item = 255 };

struct StreamHeader {
  std::uint8_t version = format_version;
  bool has_checksums = true;
  Framing framing = Framing::plain;

  [[nodiscard]] std::array<std::uint8_t, stream_header_size> bytes() const;
  [[nodiscard]] bool has_records() const {
    return framing == Framing::plain || framing == Framing::indexed;
  }
};

constexpr StreamHeader item_header{dictionary_format_version, true, Framing::item};

/// Nothing unless the stream_header_size bytes begin with the magic.
std::optional<StreamHeader> read_stream_header(Bytes bytes);

/// The size of the front that `start` begins with, which is a record without its body. If `start`
/// is too short to tell, more than it has.
std::size_t front_size(const StreamHeader& stream, Bytes start);

/// Whether `start` begins with a kind and sizes that pass their check. It never throws.
bool passes_size_check(Bytes start);

/// A record whose head has passed its checksum.
struct Record {
  std::uint8_t kind = end_record;
  std::uint64_t number = 0;
  Bytes fields;  ///< The rest of the head.
  std::uint64_t body_size = 0;
};

/// Only for a stream that has records.
Record read_record(Bytes front);

/// The low bytes of the content's hash.
struct ContentCheck {
  std::uint64_t value = 0;
  unsigned size = 0;  ///< 0 in a stream without checksums.

  [[nodiscard]] bool accepts(std::uint64_t hash) const {
    return std::memcmp(&hash, &value, size) == 0;
  }
};

struct BlockRecord {
  StreamHeader stream;
  bool begins_stream = false;        ///< No code is defined yet.
  std::uint64_t content_offset = 0;  ///< In its stream.
  std::size_t content_size = 0;
  ContentCheck content_check;
  bool is_bare = false;  ///< There is no description: the body is the content, or an item.
  Bytes description;     ///< The rest of the head: definitions and parts.
  std::uint64_t body_size = 0;
  std::optional<ItemHead> item;  ///< It has its own check.
  Place place;                   ///< Only a RecordScanner knows the offsets.
};

/// Only a block of an indexed stream knows its content_offset.
BlockRecord read_block(const StreamHeader& stream, const Record& record);
/// For a stream without records. The content size is 0 if it is empty.
BlockRecord read_only_block(const StreamHeader& stream, Bytes front);

struct SlotDefinition {
  std::uint8_t slot = 0;
  Bytes definition;
};

/// Reads the beginning of a block's description.
std::vector<SlotDefinition> read_definitions(ByteReader& description);
void write_definitions(ByteVector& description, std::span<const SlotDefinition> definitions);

struct EndMark {
  std::uint32_t chain = 0;
  // These are only in an indexed stream. Positions count from the start of the stream.
  std::uint64_t content_size = 0;
  std::uint64_t root_position = 0;
  std::uint64_t own_position = 0;
};

EndMark read_end_mark(Framing framing, const Record& record);

}  // namespace aivf::detail
