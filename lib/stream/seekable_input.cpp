#include "stream/seekable_input.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "container/block_layout.hpp"
#include "container/record_scanner.hpp"

namespace aivf::detail {
namespace {

/// Enough for most heads and index pages, and no dearer to read than less.
constexpr std::size_t usual_front_size = 2048;

/// What an indexed stream's end mark says.
struct IndexedStream {
  StreamPlace place;
  EndMark mark;
};

/// Where the zeros before `end` begin.
std::uint64_t before_padding(const SeekableInput& input, std::uint64_t end, Buffer& memory) {
  for (std::uint64_t step = 1; end > 0; step = std::min<std::uint64_t>(16 * step, 1 << 16)) {
    Bytes piece = input.fetch(end - std::min(end, step), std::min(end, step), memory);
    for (; !piece.empty(); piece = piece.first(piece.size() - 1), --end) {
      if (piece.back() != 0) return end;
    }
  }
  return 0;
}

/// Whatever is wrong with bytes that are no end mark is left for the walk from the front to report.
std::optional<IndexedStream> stream_ending_at(const SeekableInput& input, std::uint64_t end,
                                              Buffer& memory) try {
  end = before_padding(input, end, memory);
  if (end == 0) return std::nullopt;
  const Bytes tail = input.fetch(end - std::min<std::uint64_t>(end, 256),
                                 std::min<std::uint64_t>(end, 256), memory);
  const std::size_t mark_size = tail.back();
  if (mark_size >= tail.size()) return std::nullopt;
  const Bytes front = tail.last(mark_size + 1).first(mark_size);
  if (front_size({}, front) != mark_size) return std::nullopt;
  const Record record = read_record(front);
  if (record.kind != end_record) return std::nullopt;
  const EndMark mark = read_end_mark(Framing::indexed, record);
  const std::uint64_t mark_start = end - 1 - mark_size;
  if (mark.own_position > mark_start || mark.own_position < stream_header_size) return std::nullopt;
  const std::uint64_t start = mark_start - mark.own_position;
  const auto header = read_stream_header(input.fetch(start, stream_header_size, memory));
  if (!header || header->framing != Framing::indexed) return std::nullopt;
  return IndexedStream{{start, *header}, mark};
} catch (const Error&) {
  return std::nullopt;
}

class StretchFinder {
 public:
  StretchFinder(const SeekableInput& input, std::size_t memory_limit)
      : input_(input), memory_limit_(memory_limit) {}

  /// Streams are found from the end for as long as they have an index. One counts only if the walk
  /// from the front arrives just at its start, for it may be a file that another stream stores.
  std::vector<BlockStretch> find() {
    std::vector<IndexedStream> from_end;
    for (std::uint64_t end = input_.size; end > 0; end = from_end.back().place.start) {
      const std::optional<IndexedStream> stream = stream_ending_at(input_, end, memory_);
      if (!stream) break;
      charge(2 * sizeof(IndexedStream));
      from_end.push_back(*stream);
    }
    for (; !from_end.empty(); from_end.pop_back()) {
      walk_to(from_end.back().place.start);
      if (scanner_.is_between_streams()) break;
    }
    if (from_end.empty()) {
      walk_to(input_.size);
      scanner_.expect_end();
    }
    end_page();
    for (auto stream = from_end.rbegin(); stream != from_end.rend(); ++stream) {
      const std::uint64_t start = content_end();
      add({start,
           start + stream->mark.content_size,
           stream->place,
           stream->mark.root_position,
           {}});
    }
    return std::move(stretches_);
  }

 private:
  void walk_to(std::uint64_t end) {
    while (true) {
      const std::uint64_t skipped = std::min(scanner_.body_left(), end - position_);
      scanner_.skip_body(skipped);
      position_ += skipped;
      if (position_ == end) return;
      Bytes piece = input_.fetch(
          position_, std::min<std::uint64_t>(usual_front_size, end - position_), memory_);
      position_ += piece.size();
      while (const auto block = scanner_.next_block(piece)) add(*block, position_ - piece.size());
    }
  }

  void add(const BlockRecord& block, std::uint64_t body_start) {
    if (block.begins_stream || index_.pending(0) == max_index_entries) end_page();
    if (block.begins_stream) {
      index_ = {};
      walked_stream_ = {body_start - scanner_.body_position(), block.stream};
      walked_content_start_ = content_end();
    }
    index_.add_block(scanner_.block_position(), block.content_size, slots_defined_by(block));
  }

  void end_page() {
    if (index_.pending(0) == 0) return;
    add({walked_content_start_, walked_content_start_ + index_.content_size(), walked_stream_, 0,
         index_.take_page(0)});
  }

  void add(BlockStretch stretch) {
    if (stretch.content_end > INT64_MAX) throw_corrupt("the streams claim too much content");
    charge(2 * sizeof(BlockStretch) + stretch.walked.memory());
    stretches_.push_back(std::move(stretch));
  }

  void charge(std::size_t bytes) {
    held_ += bytes;
    if (held_ > memory_limit_) throw_over_memory_limit(held_, memory_limit_);
  }

  [[nodiscard]] std::uint64_t content_end() const {
    return stretches_.empty() ? 0 : stretches_.back().content_end;
  }

  const SeekableInput& input_;
  std::size_t memory_limit_;
  std::size_t held_ = 0;
  Buffer memory_;
  RecordScanner scanner_;
  std::uint64_t position_ = 0;
  IndexBuilder index_;
  StreamPlace walked_stream_;
  std::uint64_t walked_content_start_ = 0;
  std::vector<BlockStretch> stretches_;
};

}  // namespace

Bytes SeekableInput::fetch(std::uint64_t position, std::uint64_t count, Buffer& memory) const {
  if (position > size || count > size - position) throw_corrupt("a record lies outside the input");
  if (!read_at) return {data + position, static_cast<std::size_t>(count)};
  const MutableBytes buffer(memory.reserve(count), count);
  for (std::size_t done = 0; done < count;) {
    const std::size_t got = read_at(position + done, buffer.subspan(done));
    if (got == 0)
      throw Error(ErrorKind::truncated, "truncated stream: the input is shorter than was stated");
    if (got > count - done)
      throw Error(ErrorKind::invalid_argument, "the read callback claims more than was asked for");
    done += got;
  }
  return buffer;
}

Bytes SeekableInput::fetch_front(const StreamPlace& stream, std::uint64_t position,
                                 Buffer& memory) const {
  position += stream.start;
  std::uint64_t wanted = std::min<std::uint64_t>(usual_front_size, size - std::min(size, position));
  while (true) {
    const Bytes start = fetch(position, wanted, memory);
    wanted = front_size(stream.header, start);
    if (wanted <= start.size()) return start.first(wanted);
  }
}

std::vector<BlockStretch> find_stretches(const SeekableInput& input, std::size_t memory_limit) {
  return StretchFinder(input, memory_limit).find();
}

}  // namespace aivf::detail
