// Follows the framing of concatenated streams through input that arrives in pieces of any size.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/bytes.hpp"
#include "container/index.hpp"
#include "container/record.hpp"

namespace aivf::detail {

class RecordScanner {
 public:
  /// Zeros after a stream are skipped, but with `single_stream` nothing after the first is
  /// consumed.
  explicit RecordScanner(bool single_stream = false) : single_stream_(single_stream) {}

  /// Consumes `input` up to the next block's body, or all of it if it has no further block.
  /// Whatever take_body() has left of the body before is skipped. The block's description is valid
  /// until the next call.
  std::optional<BlockRecord> next_block(Bytes& input);

  /// Consumes as much of the current block's body as `input` has.
  Bytes take_body(Bytes& input);
  /// For a caller that moves on in the input itself.
  void skip_body(std::uint64_t size);
  [[nodiscard]] std::uint64_t body_left() const { return body_left_; }

  /// Throws unless the input so far is one or more whole streams.
  void expect_end() const;
  [[nodiscard]] bool is_between_streams() const { return !stream_ && front_.empty(); }

  /// Where the latest block begins in its stream, and where its body does.
  [[nodiscard]] std::uint64_t block_position() const { return position_; }
  [[nodiscard]] std::uint64_t body_position() const { return position_ + accepted_.size(); }

  [[nodiscard]] std::uint64_t streams() const { return streams_; }
  [[nodiscard]] unsigned highest_version() const { return highest_version_; }
  [[nodiscard]] bool all_have_checksums() const { return all_have_checksums_; }

 private:
  struct OpenStream {
    StreamHeader header;
    std::uint64_t chain = 0;
    std::uint64_t next_number = 0;
    std::uint64_t next_position = stream_header_size;
    std::uint64_t content_size = 0;
    IndexBuilder index{};
    /// The stream has nothing more than the current body and the closing byte, if that is set.
    bool is_ending = false;
    std::optional<std::uint8_t> closing_byte{};
  };

  Bytes consume(Bytes& input, std::uint64_t most);
  void pass_body(std::uint64_t size);
  bool gather(Bytes& input, std::size_t size);
  bool gather_front(Bytes& input);
  bool begin_stream(Bytes& input);
  bool close_stream(Bytes& input);
  void end_stream();
  std::optional<BlockRecord> accept_front();
  std::optional<BlockRecord> accept(BlockRecord block);
  void accept_page(const Record& record);
  void accept_end_mark(const Record& record, std::uint64_t chain);
  [[nodiscard]] bool has_magic_so_far() const;
  [[nodiscard]] Error other_format() const;
  [[noreturn]] void fail(const Error& error) const;

  bool single_stream_;
  ByteVector front_;  ///< What has arrived of the stream header, or of a record up to its body.
  ByteVector accepted_;
  std::optional<OpenStream> stream_;
  std::uint64_t position_ = 0;
  std::uint64_t body_left_ = 0;
  std::uint64_t consumed_ = 0;
  std::uint64_t content_size_ = 0;  ///< Of all blocks so far.
  Place place_;                     ///< Of the stream header or record that is being read.
  std::uint64_t streams_ = 0;
  unsigned highest_version_ = 0;
  bool all_have_checksums_ = true;
};

}  // namespace aivf::detail
