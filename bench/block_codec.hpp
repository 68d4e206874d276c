// The least framing that makes a codec of a bare block coder.
#pragma once

#include "codec.hpp"

namespace bench {

/// Each block is its coded size in 3 bytes, the coded bytes and, if asked for, 8 bytes of XXH3,
/// taken while the content is still in the cache. Blocks that do not shrink are stored, and blocks
/// of one symbol take one byte.
class BlockCodec : public Codec {
 public:
  BlockCodec(std::size_t block_size, bool checksum)
      : block_size_(block_size), checksum_(checksum) {}

  [[nodiscard]] std::size_t bound(std::size_t size) const final;
  std::size_t compress(Bytes input, MutableBytes output) final;
  std::size_t decompress(Bytes input, MutableBytes output) final;

 protected:
  /// Forgets the tables of the previous input.
  virtual void restart() {}
  /// Returns the coded size: 0 to have the block stored, 1 for a block of one symbol.
  virtual std::size_t encode(Bytes block, MutableBytes output) = 0;
  virtual bool decode(Bytes coded, MutableBytes block) = 0;

 private:
  std::size_t block_size_;
  bool checksum_;
};

/// Defined only if libzstd's own Huffman functions can be linked.
std::unique_ptr<Codec> make_huff0(bool checksum);

}  // namespace bench
