#include "container/item_frame.hpp"

namespace aivf::detail {
namespace {

constexpr std::uint8_t first_byte = 0x8a;
constexpr std::uint8_t checked_mark = 'D';
constexpr std::uint8_t unchecked_mark = 'x';
constexpr std::size_t sizes_offset = 6;
constexpr unsigned longest_size = 3;

/// False if `input` ends inside the number.
bool read_size(Bytes input, std::size_t& at, std::size_t& size) {
  for (unsigned i = 0; i < longest_size; ++i) {
    if (at >= input.size()) return false;
    const std::size_t next = input[at++];
    size |= (next & 0x7f) << (7 * i);
    if (size > max_item_size) break;
    if (next < 0x80) return true;
  }
  throw_corrupt("a size in an item's frame is out of range");
}

/// It shows any change to one byte, and is far quicker than a hash.
std::uint8_t check_of(Bytes fields) {
  unsigned check = 0;
  for (const std::uint8_t byte : fields) check = 3 * check + byte;
  return static_cast<std::uint8_t>(check);
}

}  // namespace

bool begins_item(Bytes front) {
  return front.size() >= 2 && front[0] == first_byte &&
         (front[1] == checked_mark || front[1] == unchecked_mark);
}

std::optional<ItemHead> read_item_head(Bytes& input) {
  ItemHead head;
  std::size_t at = sizes_offset;
  if (!read_size(input, at, head.content_size) || !read_size(input, at, head.codewords) ||
      !read_size(input, at, head.raw_bytes) || at == input.size()) {
    return std::nullopt;
  }
  if (input[at] != check_of(input.first(at))) throw_corrupt("an item's head fails its check");
  ++at;
  head.dictionary_id = load<std::uint32_t>(&input[2]);
  if (input[1] == checked_mark) {
    if (input.size() - at < sizeof(std::uint32_t)) return std::nullopt;
    head.checksum = load<std::uint32_t>(&input[at]);
    at += sizeof(std::uint32_t);
  }
  input = input.subspan(at);
  return head;
}

std::uint8_t* write_item_head(const ItemHead& head, std::uint8_t* to) {
  const std::uint8_t* const start = to;
  to[0] = first_byte;
  to[1] = head.checksum ? checked_mark : unchecked_mark;
  store(to + 2, head.dictionary_id);
  to += sizes_offset;
  for (const std::size_t size : {head.content_size, head.codewords, head.raw_bytes})
    to = put_varint(to, size);
  *to = check_of({start, to});
  ++to;
  if (!head.checksum) return to;
  store(to, *head.checksum);
  return to + sizeof(std::uint32_t);
}

}  // namespace aivf::detail
