#include "stream/recovery/run_finder.hpp"

#include <algorithm>

#include "stream/recovery/record_run.hpp"

namespace aivf::detail {
namespace {

class RunFinder {
 public:
  RunFinder(const SeekableInput& input, const DecompressOptions& options, RunList& runs)
      : input_(input), window_(input, 1 << 16), options_(options), runs_(runs) {}

  void find() {
    constexpr std::size_t look_ahead = 32;
    while (position_ < input_.size()) {
      input_.set_progress(position_);
      const Bytes start = window_.at(position_, look_ahead);
      if (find_only_block(start) || find_records(start)) continue;
      if (start[0] != 0 && position_ >= stream_end_.value_or(0)) is_padding_ = false;
      ++position_;
    }
    if (stream_end_ && !is_padding_) runs_.add({*stream_end_});
  }

 private:
  static bool has_magic(Bytes start) {
    return start.size() >= stream_header_size &&
           std::equal(stream_magic.begin(), stream_magic.end(), start.begin());
  }

  /// Whether a stream should begin here, since nothing but zeros have followed the last.
  [[nodiscard]] bool is_stream_due() const {
    return stream_end_ == position_ || (is_padding_ && stream_end_ && *stream_end_ < position_);
  }

  bool find_only_block(Bytes start) {
    if (begins_item(start) && start.size() >= min_item_frame_size) {
      // An item's head has too short a check to tell it from noise, so its dictionary or place
      // must.
      const auto block = input_.only_block_at(position_, item_header);
      const bool is_named = block && options_.dictionary &&
                            block->record.item.value().dictionary_id == options_.dictionary->id();
      if (is_named || (block && is_stream_due())) return add_only_block(*block, 0);
    }
    if (!has_magic(start) && stream_end_ != position_) return false;
    // The head's check covers the stream header, so a damaged one can be guessed where it is due.
    for (std::uint8_t version = format_version; version >= oldest_written_version; --version) {
      for (const bool has_checksums : {true, false}) {
        const StreamHeader header{version, has_checksums, Framing::compact};
        if (stream_end_ != position_ &&
            !std::ranges::equal(header.bytes(), start.first(stream_header_size)))
          continue;
        const auto block = input_.only_block_at(position_, header);
        if (block) return add_only_block(*block, sizeof compact_closing_byte);
      }
    }
    return false;
  }

  bool add_only_block(const FoundBlock& block, std::size_t closing_size) {
    Run run{position_, block.end() + closing_size};
    run.header = block.record.stream;
    run.is_closed = true;
    const Bytes next = input_.peek(run.end, 1);
    const bool is_whole = next.empty() ? run.end == input_.size() : next[0] == stream_magic[0];
    add(run, true, is_whole ? run.end : block.body_start);
    return true;
  }

  bool find_records(Bytes start) {
    std::optional<StreamHeader> header;
    if (has_magic(start)) {
      header = header_with_records(start);
    } else if (start[0] > index_record || !passes_size_check(start)) {
      return false;
    }
    const std::optional<RecordRun> found =
        read_record_run(input_, position_, header, runs_.latest(), options_.memory_limit);
    if (!found) return false;
    if (found->is_usable) {
      add(found->run, header.has_value(), found->sound_end);
    } else {
      is_padding_ = false;
      position_ = found->sound_end;
    }
    return true;
  }

  static std::optional<StreamHeader> header_with_records(Bytes start) try {
    const std::optional<StreamHeader> header = read_stream_header(start);
    return header && header->has_records() ? header : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }

  /// The search goes on at `resume`: inside the last body, if that may have been cut short.
  void add(const Run& run, bool begins_stream, std::uint64_t resume) {
    if (stream_end_ && *stream_end_ <= run.start && !(begins_stream && is_stream_due()))
      runs_.add({*stream_end_});
    begins_stream ? runs_.add(run) : runs_.attach(run);
    stream_end_ = run.is_closed ? std::optional(run.end) : std::nullopt;
    is_padding_ = true;
    position_ = resume;
  }

  DamagedInput input_;
  Window window_;
  const DecompressOptions& options_;
  RunList& runs_;
  std::uint64_t position_ = 0;
  std::optional<std::uint64_t> stream_end_ = 0;  ///< Unset while a stream is open.
  bool is_padding_ = false;                      ///< All that has followed that stream so far.
};

}  // namespace

void find_runs(const SeekableInput& input, const DecompressOptions& options, RunList& runs) {
  RunFinder(input, options, runs).find();
}

}  // namespace aivf::detail
