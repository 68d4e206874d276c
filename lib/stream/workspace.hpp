// All the memory that decoding one block or item takes, which is kept for the next.
#pragma once

#include <optional>

#include "container/block_decoder.hpp"
#include "dictionary/item_decoder.hpp"

namespace aivf::detail {

struct Workspace {
  BlockDecoder decoder;
  ItemDecoder item_decoder;
  Buffer body;  ///< These two are for callers that have no memory of their own for them.
  Buffer content;

  /// What will be held, with the layout, once that has been decoded too.
  [[nodiscard]] std::size_t memory_with(const BlockLayout& layout) const {
    return layout.memory() + decoder.memory_with(layout) + decoder.memory_for_kept_tables() +
           body.capacity_with(layout.body_size) + content.capacity_with(layout.content_size);
  }

  /// Like BlockDecoder::decode().
  void decode(Isa isa, const std::optional<Dictionary>& dictionary, const BlockLayout& layout,
              const std::uint8_t* from, std::uint8_t* to) {
    if (!layout.item) return decoder.decode(isa, layout, from, to);
    copy_bytes(to, item_decoder.decode(isa, dictionary, *layout.item, from));
  }
};

}  // namespace aivf::detail
