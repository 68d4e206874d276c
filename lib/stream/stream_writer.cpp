#include "stream/stream_writer.hpp"

#include "container/checksum.hpp"

namespace aivf::detail {
namespace {

/// A longer stream would save less than a part in a thousand, for a shorter checksum.
constexpr std::size_t most_compact_content = std::size_t{256} << 10;

/// Room in a head for what comes before the description.
constexpr std::size_t most_before_description = 3 * max_varint_size + content_check_size;

/// A definition serves no content further than this from the start of its block. Damage that takes
/// a head and the usual block before it thus costs at most 16 MiB.
constexpr std::uint64_t reach_of_definition = std::uint64_t{12} << 20;

/// What a decoder needs for the largest stored block, which must always remain possible.
constexpr std::size_t memory_for_stored = 2 * max_block_content + (1 << 20);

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

void warn_of_fault(const CompressOptions& options, const std::string& remedy,
                   const std::string& fault) {
  if (!options.on_warning) return;
  options.on_warning(remedy + ", since the compressor's first result failed its check (" + fault +
                     "); nothing is lost, but please report this");
}

void StreamWriter::begin_record(bool is_whole_and_short) {
  front_.clear();
  next_piece_ = 0;
  if (framing_) return;
  framing_ = is_whole_and_short ? Framing::compact : Framing::indexed;
  const CompressOptions& options = context_.options;
  records_.begin_stream(front_, {version_to_write(options.format), options.checksum, *framing_});
}

StreamWriter::Entries StreamWriter::codes_to_define(const EncodedBlock& block) const {
  Entries fresh = block.codes;
  std::erase_if(fresh, [&](const auto& entry) {
    const Defined& defined = defined_[entry->slot()];
    return defined.entry == entry &&
           content_size_ + block.content.size() - defined.content_offset <= reach_of_definition;
  });
  return fresh;
}

std::string StreamWriter::fault_of(const Verdict& verdict, const Entries& fresh) const {
  // While a decoder reads the head, it holds both the old codes and the new.
  std::size_t needed = std::max(verdict.memory, memory_for_stored);
  for (const auto& entry : fresh) needed += entry->made().code.memory();
  for (const Defined& old : defined_) needed += old.entry ? old.entry->made().code.memory() : 0;
  const bool is_over = verdict.fault.empty() && needed > DecompressOptions{}.memory_limit;
  return is_over ? "decoding would take more memory than the default limit" : verdict.fault;
}

void StreamWriter::add_block(const EncodedBlock& block, const Verdict& verdict,
                             bool is_known_as_last) {
  begin_record(is_known_as_last && block.content.size() <= most_compact_content);
  const Entries fresh = codes_to_define(block);
  const std::string fault = fault_of(verdict, fresh);
  std::vector<SlotDefinition> definitions;
  definitions.reserve(fresh.size());
  for (const auto& entry : fresh) definitions.push_back({entry->slot(), entry->made().definition});
  ByteVector description;
  write_definitions(description, definitions);
  append_bytes(description, block.parts);

  BlockRecord record;
  record.content_size = block.content.size();
  record.content_check.value = fault.empty() ? block.content_checksum : checksum(block.content);
  for (const Bytes piece : block.body) record.body_size += piece.size();
  const bool is_compact = framing_ == Framing::compact;
  const ByteVector stored = is_compact ? ByteVector{} : stored_description(record.content_size);
  // A description makes the sizes before it longer, and the index names each slot that it defines.
  const std::size_t extra = is_compact ? 5 : fresh.size();
  if (fault.empty() &&
      description.size() + record.body_size + extra < stored.size() + record.content_size &&
      description.size() + most_before_description <= max_head_size) {
    record.description = description;
    for (const auto& entry : fresh) defined_[entry->slot()] = {entry, content_size_};
    pieces_.assign(block.body.begin(), block.body.end());
  } else {
    record.is_bare = is_compact;
    record.description = stored;
    record.body_size = record.content_size;
    pieces_.assign(1, block.content);
  }
  records_.add_block(front_, record);
  pieces_.insert(pieces_.begin(), front_);
  if (!fault.empty()) {
    warn_of_fault(context_.options,
                  "the block at byte " + std::to_string(content_size_) + " was stored as it is",
                  fault);
  }
  content_size_ += record.content_size;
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
  content_size_ = 0;
  pieces_.clear();
  next_piece_ = 0;
}

}  // namespace aivf::detail
