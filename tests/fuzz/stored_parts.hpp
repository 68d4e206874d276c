// Takes what a transform writes, and has the decoder undo it, with no codes in between.
#pragma once

#include "container/block_decoder.hpp"
#include "fuzz/target.hpp"
#include "transform/part_writer.hpp"

namespace aivf::testing {

class StoredParts final : public detail::PartWriter {
 public:
  StoredParts() { detail::write_definitions(description_, {}); }

  ByteVector& fields() override { return description_; }
  void stream(Bytes symbols) override {
    if (symbols.empty()) return;
    detail::write_slicing(description_, symbols.size(), symbols.size());
    detail::write_slice_head(description_, {detail::stored_slice});
    bare(symbols);
  }
  void bare(Bytes bytes) override { detail::append_bytes(body_, bytes); }
  detail::Arena& arena() override { return arena_; }

  /// With every kernel. Then the byte of the body at `spoilt` is changed, which must do no harm.
  void require_gives(const ByteVector& content, std::size_t spoilt) const {
    detail::BlockRecord block;
    block.content_size = content.size();
    block.description = description_;
    block.body_size = body_.size();
    detail::CodeSlots slots;
    const detail::BlockLayout layout = parse_block(block, slots, DecompressOptions{}.memory_limit);
    for (const detail::Isa isa : detail::supported_isas()) {
      ByteVector body = exact_copy(body_);
      ByteVector decoded(content.size());
      const auto decode = [&] {
        detail::BlockDecoder().decode(isa, layout, body.data(), decoded.data());
      };
      require(!error_of(decode) && decoded == content, "the parts decode to the content");
      if (body.empty()) continue;
      body[spoilt % body.size()] ^= 1 + spoilt % 255;
      require(error_of(decode).value_or(ErrorKind::corrupt) == ErrorKind::corrupt,
              "a wrong body is at worst corrupt");
    }
  }

 private:
  ByteVector description_;
  ByteVector body_;
  detail::Arena arena_;
};

}  // namespace aivf::testing
