#include "container/record.hpp"

#include <algorithm>

#include "container/checksum.hpp"

namespace aivf::detail {
namespace {

/// Throws unless `bytes` ends in the low bytes of the checksum of the rest of it.
void verify(Bytes bytes, unsigned size, std::uint64_t seed = 0) {
  const ContentCheck check{ByteReader(bytes.last(size)).integer(size), size};
  if (!check.accepts(checksum(bytes.first(bytes.size() - size), seed)))
    throw_corrupt("a block header fails its checksum");
}

/// Moves `at` past a varint. False if `bytes` ends first.
bool skip_varint(Bytes bytes, std::size_t& at) {
  for (const std::size_t end = at + max_varint_size; at < bytes.size();) {
    if (bytes[at++] < 0x80) return true;
    if (at == end) throw_corrupt("a block header is damaged");
  }
  return false;
}

unsigned compact_check_size_in(const StreamHeader& stream) {
  return stream.has_checksums ? compact_check_size : 0;
}

std::size_t compact_front_size(const StreamHeader& stream, Bytes start) {
  std::size_t at = 0;
  if (!skip_varint(start, at)) return start.size() + 1;
  ByteReader rest(start.subspan(at));
  if (!skip_varint(start, at)) return start.size() + 1;
  const std::size_t description_size = rest.varint_in(0, max_head_size);
  if (description_size > 0 && !skip_varint(start, at)) return start.size() + 1;
  return at + compact_check_size_in(stream) + description_size + head_check_size;
}

std::size_t item_front_size(Bytes start) {
  Bytes rest = start;
  return read_item_head(rest) ? start.size() - rest.size() : start.size() + 1;
}

BlockRecord read_item(Bytes front) {
  BlockRecord block;
  const ItemHead& head = block.item.emplace(read_item_head(front).value());
  block.stream = item_header;
  block.stream.has_checksums = head.checksum.has_value();
  block.content_size = head.content_size;
  block.body_size = head.body_size();
  block.is_bare = true;
  return block;
}

}  // namespace

std::array<std::uint8_t, stream_header_size> StreamHeader::bytes() const {
  const auto flags = static_cast<std::uint8_t>(static_cast<unsigned>(framing) |
                                               (has_checksums ? content_checksum_flag : 0));
  return {stream_magic[0], stream_magic[1], stream_magic[2], stream_magic[3], version, flags};
}

std::optional<StreamHeader> read_stream_header(Bytes bytes) {
  if (!std::equal(stream_magic.begin(), stream_magic.end(), bytes.begin())) return std::nullopt;
  const std::uint8_t version = bytes[stream_magic.size()];
  const std::uint8_t flags = bytes[stream_magic.size() + 1];
  if (version < first_format_version || version > format_version)
    throw_unsupported("format version", version);
  const auto framing = static_cast<Framing>(flags & ~content_checksum_flag);
  if (framing != Framing::plain &&
      (version == 1 || (framing != Framing::compact && framing != Framing::indexed))) {
    throw_unsupported("stream flags", flags);
  }
  return StreamHeader{version, (flags & content_checksum_flag) != 0, framing};
}

std::size_t front_size(const StreamHeader& stream, Bytes start) {
  if (stream.framing == Framing::compact) return compact_front_size(stream, start);
  if (stream.framing == Framing::item) return item_front_size(start);
  std::size_t at = 1;
  if (!skip_varint(start, at) || !skip_varint(start, at)) return start.size() + 1;
  at += size_check_size;
  if (start.size() < at) return at;
  verify(start.first(at), size_check_size);
  return at + ByteReader(start.subspan(1)).varint_in(1, max_head_size) + head_check_size;
}

bool passes_size_check(Bytes start) {
  std::size_t at = 1;
  for (unsigned sizes = 0; sizes < 2; ++at) {
    if (at >= start.size() || at > 2 * max_varint_size) return false;
    if (start[at] < 0x80) ++sizes;
  }
  return start[1] != 0 && start.size() >= at + size_check_size &&
         load<std::uint16_t>(&start[at]) == static_cast<std::uint16_t>(checksum(start.first(at)));
}

Record read_record(Bytes front) {
  verify(front, head_check_size);
  ByteReader reader(front.first(front.size() - head_check_size));
  Record record{reader.byte(), 0, {}};
  reader.varint();
  record.body_size = reader.varint();
  reader.take(size_check_size);
  record.number = reader.varint();
  record.fields = reader.take(reader.remaining());
  return record;
}

BlockRecord read_block(const StreamHeader& stream, const Record& record) {
  ByteReader head(record.fields);
  BlockRecord block;
  block.stream = stream;
  if (stream.framing == Framing::indexed) block.content_offset = head.varint();
  block.content_size = head.varint_in(1, max_block_content);
  if (stream.has_checksums)
    block.content_check = {head.integer(content_check_size), content_check_size};
  block.description = head.take(head.remaining());
  block.body_size = record.body_size;
  block.place.block = record.number;
  return block;
}

BlockRecord read_only_block(const StreamHeader& stream, Bytes front) {
  if (stream.framing == Framing::item) return read_item(front);
  verify(front, head_check_size, checksum(stream.bytes()));
  ByteReader reader(front);
  BlockRecord block;
  block.stream = stream;
  block.content_size = reader.varint_in(0, max_block_content);
  const std::size_t description_size = reader.varint();
  block.is_bare = description_size == 0;
  block.body_size = block.is_bare ? block.content_size : reader.varint();
  const unsigned check_size = compact_check_size_in(stream);
  block.content_check = {reader.integer(check_size), check_size};
  block.description = reader.take(description_size);
  if (block.content_size == 0 && (!block.is_bare || !block.content_check.accepts(checksum({}))))
    throw_corrupt("an empty stream has a description or a wrong checksum");
  return block;
}

std::vector<SlotDefinition> read_definitions(ByteReader& description) {
  std::vector<SlotDefinition> definitions(description.varint_in(0, code_slot_count));
  for (SlotDefinition& each : definitions) {
    each.slot = description.byte();
    if (each.slot >= code_slot_count) throw_unsupported("code slot", each.slot);
    each.definition = description.take(description.varint());
  }
  return definitions;
}

void write_definitions(ByteVector& description, std::span<const SlotDefinition> definitions) {
  append_varint(description, definitions.size());
  for (const SlotDefinition& each : definitions) {
    description.push_back(each.slot);
    append_varint(description, each.definition.size());
    append_bytes(description, each.definition);
  }
}

EndMark read_end_mark(Framing framing, const Record& record) {
  ByteReader head(record.fields);
  EndMark mark{static_cast<std::uint32_t>(head.integer(chain_check_size))};
  const bool is_indexed = framing == Framing::indexed;
  if (is_indexed) {
    mark.content_size = head.varint();
    mark.root_position = head.varint();
    mark.own_position = head.varint();
  }
  if (head.remaining() > 0 || record.body_size != (is_indexed ? 1 : 0))
    throw_corrupt("the end mark is too long");
  return mark;
}

}  // namespace aivf::detail
