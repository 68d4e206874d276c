#include "stream/stream_writer.hpp"

#include "container/checksum.hpp"

namespace aivf::detail {
namespace {

/// A longer stream would save less than a part in a thousand, for a shorter checksum.
constexpr std::size_t most_compact_content = std::size_t{256} << 10;

/// Room in a head for what comes before the description.
constexpr std::size_t most_before_description = 3 * max_varint_size + content_check_size;

ByteVector stored_description(std::size_t size) {
  ByteVector description;
  write_definitions(description, {});
  description.push_back(static_cast<std::uint8_t>(PartModel::bytes));
  append_varint(description, size);
  write_slicing(description, size, size);
  write_slice_head(description, {stored_slice});
  return description;
}

}  // namespace

void StreamWriter::begin_record(bool is_whole_and_short) {
  front_.clear();
  next_piece_ = 0;
  if (framing_) return;
  framing_ = is_whole_and_short ? Framing::compact : Framing::indexed;
  const CompressOptions& options = context_.options;
  records_.begin_stream(front_, {version_to_write(options.format), options.checksum, *framing_});
}

void StreamWriter::add_block(const EncodedBlock& block, bool is_known_as_last) {
  begin_record(is_known_as_last && block.content.size() <= most_compact_content);
  std::vector<std::shared_ptr<BookEntry>> fresh = block.codes;
  std::erase_if(fresh, [this](const auto& entry) { return defined_[entry->slot()] == entry; });
  std::vector<SlotDefinition> definitions;
  definitions.reserve(fresh.size());
  for (const auto& entry : fresh) definitions.push_back({entry->slot(), entry->made().definition});
  ByteVector description;
  write_definitions(description, definitions);
  append_bytes(description, block.parts);

  BlockRecord record;
  record.content_size = block.content.size();
  record.content_check.value = block.content_checksum;
  for (const Bytes piece : block.body) record.body_size += piece.size();
  const bool is_compact = framing_ == Framing::compact;
  const ByteVector stored = is_compact ? ByteVector{} : stored_description(record.content_size);
  // A description makes the sizes before it longer, and the index names each slot that it defines.
  const std::size_t extra = is_compact ? 5 : fresh.size();
  if (description.size() + record.body_size + extra < stored.size() + record.content_size &&
      description.size() + most_before_description <= max_head_size) {
    record.description = description;
    for (const auto& entry : fresh) defined_[entry->slot()] = entry;
    pieces_.assign(block.body.begin(), block.body.end());
  } else {
    record.is_bare = is_compact;
    record.description = stored;
    record.body_size = record.content_size;
    pieces_.assign(1, block.content);
  }
  records_.add_block(front_, record);
  pieces_.insert(pieces_.begin(), front_);
}

void StreamWriter::add_end_mark() {
  const bool is_empty = !framing_;
  begin_record(is_empty);
  if (is_empty) {
    BlockRecord nothing;
    nothing.content_check.value = checksum({});
    nothing.is_bare = true;
    records_.add_block(front_, nothing);
  }
  records_.end_stream(front_);
  pieces_.assign(1, front_);
}

bool StreamWriter::copy_out(MutableBytes& output) {
  for (; next_piece_ < pieces_.size(); ++next_piece_) {
    Bytes& piece = pieces_[next_piece_];
    const std::size_t size = std::min(piece.size(), output.size());
    copy_bytes(output.data(), piece.first(size));
    output = output.subspan(size);
    piece = piece.subspan(size);
    if (!piece.empty()) return false;
  }
  return true;
}

void StreamWriter::reset() noexcept {
  framing_.reset();
  defined_ = {};
  pieces_.clear();
  next_piece_ = 0;
}

}  // namespace aivf::detail
