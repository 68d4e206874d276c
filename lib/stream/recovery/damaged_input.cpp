#include "stream/recovery/damaged_input.hpp"

#include <algorithm>

namespace aivf::detail {
namespace {

/// Enough to tell the size of any front.
constexpr std::size_t sizes_room = 32;

std::uint64_t front_position(std::uint64_t start, const StreamHeader& stream) {
  return start + (stream.framing == Framing::item ? 0 : stream_header_size);
}

}  // namespace

Bytes Window::at(std::uint64_t position, std::size_t size) {
  if (position >= input_.size) return {};
  const std::uint64_t left = input_.size - position;
  if (position < start_ ||
      position + std::min<std::uint64_t>(size, left) > start_ + bytes_.size()) {
    bytes_ = {};
    start_ = position;
    bytes_ = input_.fetch(position, std::min<std::uint64_t>(std::max(size, least_), left), memory_);
  }
  return bytes_.subspan(position - start_);
}

template <class Read>
auto DamagedInput::try_front(std::uint64_t position, const StreamHeader& stream, const Read& read)
    -> std::optional<decltype(read(Bytes{}))> {
  std::size_t cost = 0;
  try {
    const Bytes start = peek(position, sizes_room);
    if (start.empty()) return std::nullopt;
    const std::size_t size = front_size(stream, start);
    if (size > input_.size - position || !allowance_.covers(size, progress_)) return std::nullopt;
    cost = size;
    return read(peek(position, size).first(size));
  } catch (const Error&) {
    allowance_.spend(cost);
    return std::nullopt;
  }
}

FoundRecord DamagedInput::record_in(std::uint64_t position, Bytes front) {
  return {read_record(front), position, position + front.size()};
}

std::optional<FoundRecord> DamagedInput::record_at(std::uint64_t position,
                                                   std::optional<std::uint64_t> number) {
  if (!passes_size_check(peek(position, sizes_room))) return std::nullopt;
  return try_front(position, {}, [&](Bytes front) {
    const FoundRecord record = record_in(position, front);
    if (number && record.number != *number) throw_corrupt("a record is out of order");
    return record;
  });
}

std::optional<FoundBlock> DamagedInput::only_block_at(std::uint64_t position,
                                                      const StreamHeader& stream) {
  position = front_position(position, stream);
  return try_front(position, stream, [&](Bytes front) {
    return FoundBlock{read_only_block(stream, front), position + front.size()};
  });
}

FoundBlock DamagedInput::revisit_only_block(std::uint64_t position, const StreamHeader& stream) {
  position = front_position(position, stream);
  const Bytes front = input_.fetch_front({0, stream}, position, memory_);
  return {read_only_block(stream, front), position + front.size()};
}

}  // namespace aivf::detail
