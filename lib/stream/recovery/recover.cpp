// Decodes the runs that were found, and accounts for all that lies between them.
#include "aivf/recover.hpp"

#include <algorithm>
#include <utility>

#include "stream/recovery/run_finder.hpp"
#include "stream/workspace.hpp"

namespace aivf {

using namespace detail;

namespace {

class Rescuer {
 public:
  Rescuer(const SeekableInput& input, const std::function<void(Bytes)>& on_content,
          const std::function<void(const Loss&)>& on_loss, const RecoverOptions& options)
      : input_(input),
        records_(input),
        on_content_(on_content),
        on_loss_(on_loss),
        options_(options) {}

  void take(const Run& run) {
    if (run.start < sound_end_) return;  // It is part of a block that has been delivered.
    if (run.continues && !previous_.is_closed) {
      bridge_to(run);
    } else {
      end_stream(run.start);
    }
    previous_ = run;
    if (!run.header.has_records()) {
      const FoundBlock block = records_.revisit_only_block(run.start, run.header);
      const bool is_empty = block.record.content_size == 0 && !block.record.item;
      if (!is_empty) rescue(run.start, block.end(), [&] { return block; });
      return;
    }
    records_.revisit(run.first_record, run.end, [&](const FoundRecord& record) {
      if (record.kind != block_record) return true;
      rescue(record.position, record.end(), [&] {
        return FoundBlock{read_block(run.header, record), record.body_start};
      });
      return true;
    });
  }

  void finish() {
    end_stream(input_.size);
    report_loss();
  }

 private:
  void end_stream(std::uint64_t next_start) {
    slots_ = {};
    if (previous_.is_closed) return;
    lose(previous_.end, next_start, std::nullopt,
         previous_.end > previous_.start ? "the stream has no end mark" : no_record);
  }

  void bridge_to(const Run& run) {
    // A lost head may have replaced a code, which only a checksum would show.
    if (!run.header.has_checksums) slots_ = {};
    const std::uint64_t gap = run.start - std::min(run.start, previous_.end);
    std::optional<std::uint64_t> size;
    if (run.first_number == 0 && gap > stream_header_size) {
      // Whole streams may have been there.
    } else if (run.content_start && run.can_follow(previous_)) {
      // A forged offset must not make more zeros than sound records in the gap could.
      constexpr std::size_t least_record = 16;
      size = *run.content_start - previous_.content_end;
      if (*size / max_block_content > gap / least_record + 1) size.reset();
    } else if (run.first_number == previous_.next_number ||
               (!run.content_start && run.header.framing == Framing::indexed)) {
      size = 0;  // In the second case, the next offset that is found will tell.
    }
    lose(previous_.end, run.start, size, no_record);
  }

  template <class ReadBlock>
  void rescue(std::uint64_t start, std::uint64_t end, const ReadBlock& read_block) {
    std::optional<std::uint64_t> size;
    Bytes content;
    try {
      const FoundBlock block = read_block();
      if (!block.record.item) size = block.record.content_size;
      content = decode(block);
    } catch (const Error& error) {
      return lose(start, end, size, error.what());
    }
    report_loss();
    sound_end_ = end;
    content_size_ += content.size();
    on_content_(content);
  }

  Bytes decode(const FoundBlock& block) {
    const std::size_t limit = options_.decompress.memory_limit;
    const BlockLayout layout = parse_block(block.record, slots_, limit);
    if (block.end() > input_.size)
      throw Error(ErrorKind::truncated, "the input ends inside a block");
    if (!block.record.stream.has_checksums && !options_.accept_unchecked)
      throw Error(ErrorKind::invalid_argument, "the block was written without a checksum");
    const auto needed = [&] { return memory_of(slots_) + workspace_.memory_with(layout); };
    if (needed() > limit) workspace_ = {};
    if (needed() > limit) throw_over_memory_limit(needed(), limit);
    // Only the bodies at the ends of runs can overlap.
    if (block.end() >= previous_.end - 1) {
      if (!allowance_.covers(layout.body_size, block.end()))
        throw_corrupt("too many blocks overlap");
      allowance_.spend(layout.body_size);
    }
    const Bytes body = input_.fetch(block.body_start, layout.body_size, workspace_.body);
    std::uint8_t* const content = workspace_.content.reserve(layout.content_size);
    workspace_.decode(isa_, options_.decompress.dictionary, layout, body.data(), content);
    return {content, layout.content_size};
  }

  /// Like losses that follow each other become one.
  void lose(std::uint64_t start, std::uint64_t end, std::optional<std::uint64_t> size,
            const std::string& cause) {
    end = std::min(end, input_.size);
    start = std::min(start, end);
    if (loss_ && loss_->cause == cause && loss_->content_size && size) {
      loss_->input_size = end - std::min(end, loss_->input_offset);
      *loss_->content_size += *size;
    } else {
      report_loss();
      loss_ = {start, end - start, content_size_, size, cause};
    }
    content_size_ += size.value_or(0);
  }

  void report_loss() {
    if (const std::optional<Loss> loss = std::exchange(loss_, std::nullopt)) on_loss_(*loss);
  }

  static constexpr const char* no_record = "no sound record is there";

  const Isa isa_ = select_isa();
  const SeekableInput& input_;
  DamagedInput records_;
  const std::function<void(Bytes)>& on_content_;
  const std::function<void(const Loss&)>& on_loss_;
  const RecoverOptions& options_;
  Run previous_{.is_closed = true};
  std::uint64_t sound_end_ = 0;
  std::uint64_t content_size_ = 0;
  std::optional<Loss> loss_;
  CodeSlots slots_;
  Workspace workspace_;
  Allowance allowance_;
};

}  // namespace

void recover(std::uint64_t input_size, const Reader::ReadAt& read_at,
             const std::function<void(Bytes)>& on_content,
             const std::function<void(const Loss&)>& on_loss, const RecoverOptions& options) {
  if (!read_at || !on_content || !on_loss)
    throw Error(ErrorKind::invalid_argument, "a callback is empty");
  const SeekableInput input{input_size, nullptr, read_at};
  Rescuer rescuer(input, on_content, on_loss, options);
  RunList runs([&](const Run& run) { rescuer.take(run); });
  find_runs(input, options.decompress, runs);
  runs.flush();
  rescuer.finish();
}

}  // namespace aivf
