// The index only says where to look. A block's own head says which content it holds, and its
// checksum shows whether the codes that were found for it are the right ones.
#include "aivf/reader.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "base/spares.hpp"
#include "code/definition.hpp"
#include "stream/seekable_input.hpp"
#include "stream/workspace.hpp"

namespace aivf {

using namespace detail;

namespace {

/// What all the threads of a reader share. It never changes.
struct OpenInput {
  Isa isa;
  std::size_t memory_limit;
  std::optional<Dictionary> dictionary;
  SeekableInput input;
  std::vector<BlockStretch> stretches;
};

/// One thread's way into the input, with all that it has learnt so far.
class Cursor {
 public:
  explicit Cursor(const OpenInput& open) : open_(open) {}

  /// The content from `offset`, which the input has, to the end of that block.
  Bytes content_at(std::uint64_t offset) {
    if (offset - content_start_ >= content_.size())
      at_place(place_, [&] { load_block_at(offset); });
    return content_.subspan(offset - content_start_);
  }

 private:
  /// Of the memory limit, and at most. Each thread has its own, so they stay modest.
  static constexpr std::size_t code_share = 8;
  static constexpr std::size_t most_table_memory = std::size_t{64} << 20;
  static constexpr std::size_t page_places = 61;

  struct KeptPage {
    std::uint64_t position = UINT64_MAX;
    IndexPage page;
  };

  void load_block_at(std::uint64_t offset) {
    content_ = {};
    const BlockStretch& stretch =
        *std::partition_point(open_.stretches.begin(), open_.stretches.end(),
                              [=](const BlockStretch& each) { return each.content_end <= offset; });
    const StreamPlace& stream = stretch.stream;
    place_ = {stream.start + stretch.root_position, offset};
    offset -= stretch.content_start;
    const IndexPage& leaf = stretch.walked.entries.empty()
                                ? find_leaf(stream, stretch.root_position, offset)
                                : stretch.walked;
    const IndexEntry& entry = leaf.entry_for(offset);
    place_ = {stream.start + entry.position, stretch.content_start + entry.content_offset};
    const Bytes front = open_.input.fetch_front(stream, entry.position, front_memory_);
    const BlockRecord block = read_block_in(stream, front);
    place_.block = block.place.block;
    if (block.content_size != entry.content_size ||
        entry.content_end() > stretch.content_end - stretch.content_start ||
        (stream.header.framing == Framing::indexed &&
         block.content_offset != entry.content_offset)) {
      throw_corrupt("the index does not describe the blocks");
    }

    if (code_memory_ > open_.memory_limit / code_share) forget_codes();
    const auto find_code = [&](std::uint8_t slot) -> std::shared_ptr<const Code> {
      const std::optional<std::uint64_t> definer = leaf.definer_of(entry, slot);
      return definer ? code_defined_at(stream, *definer, slot) : nullptr;
    };
    decode(parse_block(block, find_code, open_.memory_limit),
           stream.start + entry.position + front.size());
    content_start_ = stretch.content_start + entry.content_offset;
  }

  void decode(const BlockLayout& layout, std::uint64_t body_start) {
    const auto needed = [&] {
      return code_memory_ + layout.memory_of_lists() + workspace_.decoder.memory_with(layout) +
             workspace_.body.capacity_with(open_.input.read_at ? layout.body_size : 0) +
             workspace_.content.capacity_with(layout.content_size);
    };
    if (needed() > open_.memory_limit) {
      forget_codes();
      workspace_ = {};
      const std::size_t least = needed() + memory_of(layout.used);
      if (least > open_.memory_limit) throw_over_memory_limit(least, open_.memory_limit);
    }
    workspace_.decoder.keep_tables_within(
        std::min(most_table_memory, open_.memory_limit - needed()));
    const Bytes body = open_.input.fetch(body_start, layout.body_size, workspace_.body);
    std::uint8_t* content = workspace_.content.reserve(layout.content_size);
    workspace_.decode(open_.isa, open_.dictionary, layout, body.data(), content);
    content_ = {content, layout.content_size};
  }

  static BlockRecord read_block_in(const StreamPlace& stream, Bytes front) {
    if (!stream.header.has_records()) return read_only_block(stream.header, front);
    const Record record = read_record(front);
    if (record.kind != block_record) throw_corrupt("the index points at what is no block");
    return read_block(stream.header, record);
  }

  const IndexPage& find_leaf(const StreamPlace& stream, std::uint64_t root, std::uint64_t offset) {
    const IndexPage* page = &page_at(stream, root);
    while (page->level > 0) {
      const unsigned level = page->level;
      page = &page_at(stream, page->entry_for(offset).position);
      if (page->level != level - 1) throw_corrupt("an index page is at the wrong level");
    }
    return *page;
  }

  /// Valid until the next call.
  const IndexPage& page_at(const StreamPlace& stream, std::uint64_t position) {
    KeptPage& kept = pages_[(stream.start + position) % page_places];
    if (kept.position == stream.start + position) return kept.page;
    const Record record = read_record(open_.input.fetch_front(stream, position, front_memory_));
    if (record.kind != index_record) throw_corrupt("the index points at what is no page");
    kept = {stream.start + position, read_index_page(record)};
    return kept.page;
  }

  std::shared_ptr<const Code> code_defined_at(const StreamPlace& stream, std::uint64_t position,
                                              std::uint8_t slot) {
    const std::pair key(stream.start + position, slot);
    if (const auto found = codes_.find(key); found != codes_.end()) return found->second;
    const BlockRecord block =
        read_block_in(stream, open_.input.fetch_front(stream, position, definer_memory_));
    ByteReader description(block.description);
    const std::vector<SlotDefinition> definitions = read_definitions(description);
    const auto last = std::find_if(definitions.rbegin(), definitions.rend(),
                                   [=](const SlotDefinition& each) { return each.slot == slot; });
    if (last == definitions.rend()) throw_corrupt("the index points at no definition");
    auto code =
        std::make_shared<const Code>(read_definition(last->definition, block.stream.version));
    code_memory_ += memory_of(code);
    return codes_[key] = std::move(code);
  }

  void forget_codes() {
    codes_.clear();
    code_memory_ = 0;
  }

  const OpenInput& open_;
  std::array<KeptPage, page_places> pages_;
  std::map<std::pair<std::uint64_t, std::uint8_t>, std::shared_ptr<const Code>> codes_;
  std::size_t code_memory_ = 0;
  Workspace workspace_;
  Buffer front_memory_;
  Buffer definer_memory_;
  Place place_;    ///< Of what is being loaded.
  Bytes content_;  ///< Of the last block, if it was sound.
  std::uint64_t content_start_ = 0;
};

}  // namespace

class Reader::Impl {
 public:
  Impl(SeekableInput input, const DecompressOptions& options)
      : open_{select_isa(), options.memory_limit, options.dictionary, std::move(input), {}} {
    open_.stretches = find_stretches(open_.input, open_.memory_limit);
  }

  [[nodiscard]] std::uint64_t size() const {
    return open_.stretches.empty() ? 0 : open_.stretches.back().content_end;
  }

  std::size_t read(std::uint64_t offset, MutableBytes output) {
    const std::size_t count =
        std::min<std::uint64_t>(output.size(), size() - std::min(size(), offset));
    const auto cursor = cursors_.borrow(open_);
    for (std::size_t done = 0; done < count;) {
      const Bytes content = cursor->content_at(offset + done);
      const std::size_t taken = std::min(content.size(), count - done);
      copy_bytes(output.data() + done, content.first(taken));
      done += taken;
    }
    return count;
  }

 private:
  OpenInput open_;
  Spares<Cursor> cursors_;
};

Reader::Reader(Bytes input, const DecompressOptions& options)
    : impl_(std::make_unique<Impl>(SeekableInput{input.size(), input.data(), {}}, options)) {}

Reader::Reader(std::uint64_t input_size, ReadAt read_at, const DecompressOptions& options) {
  if (!read_at) throw Error(ErrorKind::invalid_argument, "the read callback is empty");
  impl_ = std::make_unique<Impl>(SeekableInput{input_size, nullptr, std::move(read_at)}, options);
}

Reader::Reader(Reader&& other) noexcept = default;
Reader& Reader::operator=(Reader&& other) noexcept = default;
Reader::~Reader() = default;

std::uint64_t Reader::size() const noexcept { return impl_->size(); }

std::size_t Reader::read(std::uint64_t offset, MutableBytes output) const {
  return impl_->read(offset, output);
}

}  // namespace aivf
