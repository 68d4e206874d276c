// Compresses one block, with memory of its own that it keeps for the next.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "plan/block_outline.hpp"
#include "plan/choice/modeller.hpp"
#include "plan/codes/code_book.hpp"
#include "plan/states/state_planner.hpp"

namespace aivf::detail {

/// What all the blocks of a context share.
struct EncoderContext {
  explicit EncoderContext(CompressOptions chosen)
      : isa(select_isa()),
        options(std::move(chosen)),
        maker(isa, options),
        book(isa, maker, options.bits) {}

  const Isa isa;
  const CompressOptions options;
  CodeMaker maker;
  CodeBook book;
};

/// Valid until its encoder takes the next block.
struct EncodedBlock {
  Bytes content;
  std::uint64_t content_checksum = 0;
  std::vector<std::shared_ptr<BookEntry>> codes;  ///< Those that its slices use.
  ByteVector parts;                               ///< The head's last fields.
  std::vector<Bytes> body;
};

class BlockEncoder {
 public:
  /// `number` counts the stream's blocks from 0.
  void encode(EncoderContext& context, std::uint64_t number, Bytes content);

  [[nodiscard]] const EncodedBlock& result() const { return result_; }

 private:
  /// Leaves the block in the outline, and returns the codes that it needs.
  std::vector<CodeRequest> plan_block(const EncoderContext& context, const Level& level);
  /// Like plan_block(), at the level or the rival of it that gives the fewest bits.
  std::vector<CodeRequest> plan_smallest(const EncoderContext& context);
  void request_clusters(const EncoderContext& context, std::vector<CodeRequest>& requests);
  void request_states(const EncoderContext& context, std::vector<CodeRequest>& requests);
  void code_slices(EncoderContext& context, const std::shared_ptr<BookEntry>& entry,
                   const std::vector<std::size_t>& members, std::uint8_t*& room);
  void describe();
  void describe(const SlicedStream& stream);

  Modeller modeller_;
  BlockOutline outline_;
  BlockOutline best_outline_;  ///< Holds the best so far while a rival is planned.
  StatePlanner state_planner_;
  Buffer table_memory_;
  Buffer lane_memory_;
  Buffer coded_memory_;
  EncodedBlock result_;
};

}  // namespace aivf::detail
