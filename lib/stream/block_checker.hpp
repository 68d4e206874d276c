// Holds a block that was just compressed to the decoder's rules and limits, with the decoder's
// code.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "plan/block_encoder.hpp"
#include "stream/workspace.hpp"

namespace aivf::detail {

/// Whether blocks are decoded and compared, and not only their heads read. From level 4 on that
/// takes a small share of the time.
inline bool verifies(const CompressOptions& options) {
  return options.verify || options.level >= 4;
}

struct Verdict {
  std::string fault;       ///< Empty if the block is sound.
  std::size_t memory = 0;  ///< That a decoder needs for it, besides the codes in its slots.
};

class BlockChecker {
 public:
  Verdict check(Isa isa, const CompressOptions& options, const EncodedBlock& block);

 private:
  /// A code as a decoder gets it from the entry's definition.
  struct ReadCode {
    std::weak_ptr<BookEntry> entry;
    std::shared_ptr<const Code> code;
  };

  std::shared_ptr<const Code> read_code(const std::shared_ptr<BookEntry>& entry, unsigned version);
  void compare(Isa isa, const BlockLayout& layout, const EncodedBlock& block);

  ByteVector description_;
  std::array<ReadCode, code_slot_count> codes_;
  Workspace workspace_;
};

}  // namespace aivf::detail
