#include "container/record_scanner.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include "container/checksum.hpp"

namespace aivf::detail {
namespace {

using namespace std::string_view_literals;

struct OtherFormat {
  std::string_view magic;
  const char* message;
};

constexpr std::array other_formats{
    OtherFormat{"\x1f\x8b"sv, "not an aivfz stream but gzip data; use gzip -d"},
    OtherFormat{"\x28\xb5\x2f\xfd"sv, "not an aivfz stream but zstd data; use zstd -d"},
    OtherFormat{"\xfd\x37zXZ\0"sv, "not an aivfz stream but xz data; use xz -d"},
    OtherFormat{"BZh"sv, "not an aivfz stream but bzip2 data; use bzip2 -d"},
    OtherFormat{"\x04\x22\x4d\x18"sv, "not an aivfz stream but lz4 data; use lz4 -d"},
    OtherFormat{"PK\x03\x04"sv, "not an aivfz stream but a zip archive; use unzip"},
    OtherFormat{"\x8a\x41VD"sv, "not an aivfz stream but a dictionary; use it with -D"},
};

}  // namespace

std::optional<BlockRecord> RecordScanner::next_block(Bytes& input) try {
  while (true) {
    take_body(input);
    if (body_left_ > 0) return std::nullopt;
    if (!stream_) {
      if ((single_stream_ && streams_ > 0) || !begin_stream(input)) return std::nullopt;
    } else if (stream_->is_ending) {
      if (!close_stream(input)) return std::nullopt;
    } else if (!gather_front(input)) {
      return std::nullopt;
    } else if (auto block = accept_front()) {
      return block;
    }
  }
} catch (const Error& error) {
  fail(error);
}

void RecordScanner::fail(const Error& error) const {
  if (!stream_ && streams_ == 0) throw error;
  if (stream_ && front_.size() >= stream_magic.size() && has_magic_so_far()) {
    throw_at(place_, {ErrorKind::corrupt,
                      "corrupt stream: another begins where its end mark should be, as if its "
                      "writer had been killed"});
  }
  throw_at(place_, error);
}

Bytes RecordScanner::consume(Bytes& input, std::uint64_t most) {
  const Bytes taken = input.first(std::min<std::uint64_t>(most, input.size()));
  input = input.subspan(taken.size());
  consumed_ += taken.size();
  return taken;
}

Bytes RecordScanner::take_body(Bytes& input) {
  const Bytes taken = consume(input, body_left_);
  pass_body(taken.size());
  return taken;
}

void RecordScanner::skip_body(std::uint64_t size) {
  consumed_ += size;
  pass_body(size);
}

void RecordScanner::pass_body(std::uint64_t size) {
  body_left_ -= size;
  if (body_left_ == 0 && stream_ && stream_->is_ending && !stream_->closing_byte) end_stream();
}

void RecordScanner::expect_end() const {
  if (!stream_ && !has_magic_so_far() && !begins_item(front_)) fail(other_format());
  if (is_between_streams()) {
    if (streams_ > 0) return;
    throw Error(ErrorKind::truncated, "truncated stream: the input is empty");
  }
  const char* place = !stream_                            ? "inside the stream header"
                      : front_.empty() && body_left_ == 0 ? "before the end mark"
                      : body_left_ > 0                    ? "inside a block"
                                       : "inside the header of a block or of the end mark";
  throw_at(place_,
           {ErrorKind::truncated, std::string("truncated stream: the input ends ") + place});
}

bool RecordScanner::gather(Bytes& input, std::size_t size) {
  append_bytes(front_, consume(input, size - std::min(size, front_.size())));
  return front_.size() >= size;
}

bool RecordScanner::has_magic_so_far() const {
  return std::equal(front_.data(), front_.data() + std::min(front_.size(), stream_magic.size()),
                    stream_magic.begin());
}

Error RecordScanner::other_format() const {
  if (streams_ > 0)
    return {ErrorKind::wrong_format, "trailing garbage after the end of the stream"};
  const std::string_view start(reinterpret_cast<const char*>(front_.data()), front_.size());
  for (const OtherFormat& format : other_formats) {
    if (start.starts_with(format.magic)) return {ErrorKind::wrong_format, format.message};
  }
  return {ErrorKind::wrong_format, "not an aivfz stream"};
}

bool RecordScanner::gather_front(Bytes& input) {
  place_ = {consumed_ - front_.size(), content_size_, stream_->next_number};
  for (std::size_t size = 0; (size = front_size(stream_->header, front_)) > front_.size();) {
    if (!gather(input, size)) return false;
  }
  accepted_.swap(front_);
  front_.clear();
  return true;
}

bool RecordScanner::begin_stream(Bytes& input) {
  if (streams_ > 0 && front_.empty()) {
    const auto is_padding = [](std::uint8_t byte) { return byte == 0; };
    consume(input, std::find_if_not(input.begin(), input.end(), is_padding) - input.begin());
  }
  place_ = {consumed_ - front_.size(), content_size_};
  if (!gather(input, stream_header_size)) return false;
  if (begins_item(front_)) {
    stream_ = {.header = item_header, .next_position = 0};
    return true;
  }
  const std::optional<StreamHeader> header = read_stream_header(front_);
  if (!header) throw other_format();
  stream_ = {*header, checksum(front_)};
  front_.clear();
  return true;
}

bool RecordScanner::close_stream(Bytes& input) {
  if (input.empty()) return false;
  if (consume(input, 1)[0] != stream_->closing_byte)
    throw_corrupt("the last byte of a stream is wrong");
  end_stream();
  return true;
}

void RecordScanner::end_stream() {
  highest_version_ = std::max<unsigned>(highest_version_, stream_->header.version);
  all_have_checksums_ = all_have_checksums_ && stream_->header.has_checksums;
  stream_.reset();
  ++streams_;
}

std::optional<BlockRecord> RecordScanner::accept_front() {
  OpenStream& stream = *stream_;
  position_ = stream.next_position;
  if (!stream.header.has_records()) {
    const BlockRecord block = read_only_block(stream.header, accepted_);
    stream.header = block.stream;
    stream.is_ending = true;
    if (!block.item) stream.closing_byte = compact_closing_byte;
    return accept(block);
  }
  const Record record = read_record(accepted_);
  if (record.number != stream.next_number++)
    throw_corrupt("a block is missing, repeated or out of order");
  const std::uint64_t chain = std::exchange(stream.chain, checksum(accepted_, stream.chain));
  stream.next_position += accepted_.size() + record.body_size;
  if (record.kind == block_record) return accept(read_block(stream.header, record));
  if (record.kind == end_record) {
    accept_end_mark(record, chain);
  } else if (record.kind == index_record && stream.header.framing == Framing::indexed) {
    accept_page(record);
  } else if (record.kind >= first_optional_record) {
    body_left_ = record.body_size;
  } else {
    throw_unsupported("record kind", record.kind);
  }
  return std::nullopt;
}

std::optional<BlockRecord> RecordScanner::accept(BlockRecord block) {
  // An empty item still has to be checked.
  if (block.content_size == 0 && !block.item) return std::nullopt;
  OpenStream& stream = *stream_;
  if (stream.header.framing == Framing::indexed) {
    if (block.content_offset != stream.content_size)
      throw_corrupt("a block does not begin where the one before ends");
    stream.index.add_block(position_, block.content_size, slots_defined_by(block));
  }
  block.begins_stream = stream.content_size == 0;
  block.content_offset = stream.content_size;
  stream.content_size += block.content_size;
  block.place = place_;
  content_size_ += block.content_size;
  body_left_ = block.body_size;
  return block;
}

void RecordScanner::accept_page(const Record& record) {
  const IndexPage page = read_index_page(record);
  if (page != stream_->index.take_page(page.level))
    throw_corrupt("the index does not describe the blocks");
  stream_->index.add_page(page, position_);
}

void RecordScanner::accept_end_mark(const Record& record, std::uint64_t chain) {
  const EndMark mark = read_end_mark(stream_->header.framing, record);
  if (mark.chain != static_cast<std::uint32_t>(chain))
    throw_corrupt("the blocks are not the ones that the end mark was written for");
  if (stream_->header.framing != Framing::indexed) return end_stream();
  if (mark.content_size != stream_->content_size || mark.root_position != stream_->index.root() ||
      mark.own_position != position_) {
    throw_corrupt("the end mark does not describe the stream");
  }
  stream_->is_ending = true;
  stream_->closing_byte = static_cast<std::uint8_t>(accepted_.size());
}

}  // namespace aivf::detail
