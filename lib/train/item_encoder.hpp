// From an item to its frame.
#pragma once

#include <memory>

#include "aivf/dictionary.hpp"
#include "base/buffer.hpp"
#include "base/cpu.hpp"
#include "container/item_frame.hpp"

namespace aivf::detail {

struct EncodingTables;

struct EncodedItem {
  Bytes frame;  ///< Valid until the next call. Empty if the item does not fit in a frame.
  /// An ordinary stream may be smaller, so the caller should write one too and keep the smaller.
  bool has_rival = true;
};

/// Holds working memory, so it serves one thread at a time. The first encoder of a dictionary
/// builds tables, which all later ones share.
class ItemEncoder {
 public:
  ItemEncoder(Isa isa, Dictionary dictionary);

  EncodedItem encode(Bytes item, bool with_checksum);

 private:
  Isa isa_;
  Dictionary dictionary_;
  const EncodingTables* tables_;
  Buffer memory_;
};

}  // namespace aivf::detail
