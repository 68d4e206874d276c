// From an item's frame back to the item.
#pragma once

#include <cstdint>
#include <optional>

#include "aivf/dictionary.hpp"
#include "base/buffer.hpp"
#include "base/cpu.hpp"
#include "container/item_frame.hpp"

namespace aivf::detail {

/// Holds working memory, so it serves one thread at a time. Making one costs nothing.
class ItemDecoder {
 public:
  /// Returns the content, which has passed its checksum and is valid until the next call. Throws
  /// ErrorKind::wrong_dictionary unless `dictionary` is the one that the head names.
  Bytes decode(Isa isa, const std::optional<Dictionary>& dictionary, const ItemHead& head,
               const std::uint8_t* body);

 private:
  Buffer memory_;
};

}  // namespace aivf::detail
