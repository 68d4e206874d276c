// The frame around an item that was compressed with a dictionary: docs/format-dictionaries.md.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/bytes.hpp"

namespace aivf::detail {

/// The format that brought dictionaries.
constexpr unsigned dictionary_format_version = 3;

constexpr std::size_t max_item_size = std::size_t{1} << 16;
/// No frame is shorter than this, or longer before its codewords than the second.
constexpr std::size_t min_item_frame_size = 10;
constexpr std::size_t max_item_head_size = 20;

struct ItemHead {
  std::uint32_t dictionary_id = 0;
  std::size_t content_size = 0;
  std::size_t codewords = 0;
  std::size_t raw_bytes = 0;
  std::optional<std::uint32_t> checksum{};

  /// The body follows the head, and ends the frame.
  [[nodiscard]] std::size_t body_size() const { return codewords + raw_bytes; }
};

/// Whether a stream that begins so is an item's frame. It takes two bytes to tell.
bool begins_item(Bytes front);

/// Reads the head from the front of `input`, which begins an item, and consumes it. If the head
/// has not all arrived, nothing is consumed or returned.
std::optional<ItemHead> read_item_head(Bytes& input);

/// Returns the end of what it wrote.
std::uint8_t* write_item_head(const ItemHead& head, std::uint8_t* to);

}  // namespace aivf::detail
