// Writes a short input with a dictionary, unless an ordinary stream is smaller.
#pragma once

#include "aivf/stream.hpp"
#include "dictionary/item_decoder.hpp"
#include "stream/block_checker.hpp"
#include "stream/stream_writer.hpp"
#include "train/item_encoder.hpp"

namespace aivf::detail {

class ItemWriter {
 public:
  /// The options, which have a dictionary, must outlive the writer.
  ItemWriter(Isa isa, const CompressOptions& options)
      : isa_(isa), options_(options), encoder_(isa, options.dictionary.value()) {}

  /// The whole stream, valid until the next call. `write_ordinary` is like Compressor::compress().
  template <class WriteOrdinary>
  Bytes write(Bytes content, const WriteOrdinary& write_ordinary) {
    const EncodedItem item = encoder_.encode(content, options_.checksum);
    const bool is_usable =
        !item.frame.empty() && (!verifies(options_) || decodes_to(item.frame, content));
    if (is_usable && !item.has_rival) return item.frame;
    const std::size_t bound = compress_bound(content.size());
    const MutableBytes room(rival_.reserve(bound), bound);
    const Bytes rival = room.first(write_ordinary(content, room));
    return is_usable && item.frame.size() < rival.size() ? item.frame : rival;
  }

 private:
  bool decodes_to(Bytes frame, Bytes content) {
    try {
      const std::optional<ItemHead> head = read_item_head(frame);
      if (!head || head->body_size() != frame.size() ||
          !std::ranges::equal(decoder_.decode(isa_, options_.dictionary, *head, frame.data()),
                              content)) {
        throw_corrupt("an item decodes to other content");
      }
      return true;
    } catch (const Error& error) {
      warn_of_fault(options_, "the input was compressed without the dictionary", error.what());
      return false;
    }
  }

  Isa isa_;
  const CompressOptions& options_;
  ItemEncoder encoder_;
  ItemDecoder decoder_;
  Buffer rival_;
};

}  // namespace aivf::detail
