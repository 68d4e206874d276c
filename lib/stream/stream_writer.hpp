// Frames compressed blocks, in order, and hands the stream out in pieces of any size.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "container/record_writer.hpp"
#include "stream/block_checker.hpp"

namespace aivf::detail {

/// The most that a block adds to its content, with its share of the index, and that a stream adds
/// to its blocks.
constexpr std::size_t most_block_overhead = 80;
constexpr std::size_t most_stream_overhead = 96;

/// `remedy` says what was done about the fault.
void warn_of_fault(const CompressOptions& options, const std::string& remedy,
                   const std::string& fault);

/// Each add_ call needs all that was added before to have been copied out.
class StreamWriter {
 public:
  explicit StreamWriter(const EncoderContext& context) : context_(context) {}

  /// The block must last until it has been copied out, and is stored if the verdict is bad.
  /// After one that `is_known_as_last`, only the end mark may follow.
  void add_block(const EncodedBlock& block, const Verdict& verdict, bool is_known_as_last);
  void add_end_mark();
  /// In place of all of those. It too must last.
  void add_whole_stream(Bytes stream) { pieces_.assign(1, stream); }

  /// Fills and shortens `output`. True once nothing is left to copy.
  bool copy_out(MutableBytes& output);

  void reset() noexcept;

 private:
  struct Defined {
    std::shared_ptr<BookEntry> entry;
    std::uint64_t content_offset = 0;  ///< Of the block whose head has the definition.
  };
  using Entries = std::vector<std::shared_ptr<BookEntry>>;

  void begin_record(bool is_whole_and_short);
  [[nodiscard]] Entries codes_to_define(const EncodedBlock& block) const;
  [[nodiscard]] std::string fault_of(const Verdict& verdict, const Entries& fresh) const;

  const EncoderContext& context_;
  RecordWriter records_;
  std::optional<Framing> framing_;  ///< Set once the stream has begun.
  /// What the decoder has in each slot. A block that is stored after all defines nothing.
  std::array<Defined, code_slot_count> defined_;
  std::uint64_t content_size_ = 0;
  ByteVector front_;
  std::vector<Bytes> pieces_;
  std::size_t next_piece_ = 0;
};

}  // namespace aivf::detail
