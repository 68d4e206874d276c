#include <utility>

#include "aivf/stream.hpp"
#include "container/record_scanner.hpp"
#include "stream/pipeline.hpp"
#include "stream/workspace.hpp"

namespace aivf {

using namespace detail;

namespace {

/// With blocks of the default size. Larger ones are admitted fewer at a time.
constexpr std::size_t usual_job_memory = std::size_t{20} << 20;

/// Enough for a usual table in every slot.
constexpr std::size_t most_table_memory = std::size_t{24} << 20;

struct DecodeJob : Workspace {
  Task task;
  BlockLayout layout;
  std::size_t memory = 0;
};

/// If the input is just one item's frame, its head. That is too little work for the usual way.
std::optional<ItemHead> only_item_in(Bytes input) {
  if (!begins_item(input)) return std::nullopt;
  const std::optional<ItemHead> head = at_place({}, [&] { return read_item_head(input); });
  return head && head->body_size() == input.size() ? head : std::nullopt;
}

std::uint64_t stated_size(Bytes input, bool single_stream) {
  if (const std::optional<ItemHead> item = only_item_in(input)) return item->content_size;
  RecordScanner scanner(single_stream);
  std::uint64_t size = 0;
  while (const auto block = scanner.next_block(input)) size += block->content_size;
  scanner.expect_end();
  return size;
}

}  // namespace

class Decompressor::Impl {
 public:
  explicit Impl(const DecompressOptions& options)
      : isa_(select_isa()),
        memory_limit_(options.memory_limit),
        single_stream_(options.single_stream),
        dictionary_(options.dictionary),
        pipeline_(options.threads, usual_job_memory) {}

  std::size_t decompress(Bytes input, MutableBytes output) {
    if (is_streaming_) reset();
    if (const auto item = only_item_in(input); item && item->content_size <= output.size()) {
      at_place({0, 0, 0}, [&] {
        const Bytes body = input.last(item->body_size());
        copy_bytes(output.data(), item_decoder_.decode(isa_, dictionary_, *item, body.data()));
      });
      return item->content_size;
    }
    std::size_t produced = 0;
    try {
      while (read_head(input)) {
        const Bytes body = scanner_.take_body(input);
        if (scanner_.body_left() > 0) break;
        if (waiting_->content_size > output.size() - produced) {
          throw Error(ErrorKind::output_too_small,
                      "the output buffer is too small for the content");
        }
        while (!admit()) retire(*pipeline_.oldest(true));
        const std::size_t size = pipeline_.next().layout.content_size;
        start(body.data(), output.data() + produced, input.size() < last_block_margin);
        produced += size;
      }
      scanner_.expect_end();
    } catch (const Error&) {
      failure_ = std::current_exception();
    }
    // Of several faults the first in the stream is reported, whatever the number of threads.
    while (!pipeline_.empty()) retire(*pipeline_.oldest(true));
    if (failure_) std::rethrow_exception(failure_);
    reset();
    return produced;
  }

  /// With `drain`, also waits for every block that has been started.
  Progress advance(Bytes input, MutableBytes output, bool drain) {
    is_streaming_ = true;
    Progress progress;
    Bytes rest = input;
    while (true) {
      const bool blocked = failure_ || !take_input(rest);
      progress.consumed = input.size() - rest.size();
      DecodeJob* job = pipeline_.oldest(blocked || drain);
      if (job == nullptr && failure_) return fail_after(progress, failure_);
      progress.done = job == nullptr && !blocked;
      if (job == nullptr) return progress;
      if (job->task.error) return fail_after(progress, job->task.error);
      const std::size_t size =
          std::min(job->layout.content_size - delivered_, output.size() - progress.produced);
      copy_bytes(output.data() + progress.produced, {job->content.data() + delivered_, size});
      progress.produced += size;
      delivered_ += size;
      if (delivered_ < job->layout.content_size) return progress;
      delivered_ = 0;
      retire(*job);
    }
  }

  Progress finish(MutableBytes output) {
    Progress progress = advance({}, output, true);
    if (!progress.done) return progress;
    try {
      scanner_.expect_end();
    } catch (const Error&) {
      return fail_after(progress, std::current_exception());
    }
    reset();
    return progress;
  }

  void reset() noexcept {
    pipeline_.abandon();
    scanner_ = RecordScanner(single_stream_);
    slots_ = {};
    waiting_.reset();
    is_streaming_ = false;
    filling_ = false;
    delivered_ = 0;
    failure_ = nullptr;
  }

  [[nodiscard]] bool at_end() const {
    return scanner_.streams() > 0 && scanner_.is_between_streams() && pipeline_.empty() &&
           !failure_;
  }

 private:
  /// Less input than this after a block is most likely just the index and the end mark.
  static constexpr std::size_t last_block_margin = 128;

  /// Bytes that were delivered in this call would be lost with an exception, so it waits.
  static Progress fail_after(Progress progress, const std::exception_ptr& error) {
    if (progress.produced == 0) std::rethrow_exception(error);
    progress.done = false;
    return progress;
  }

  bool read_head(Bytes& input) {
    const std::optional<BlockRecord> block = scanner_.next_block(input);
    if (!block) return false;
    place_ = block->place;
    waiting_ = at_place(place_, [&] { return parse_block(*block, slots_, memory_limit_); });
    waiting_->defined.clear();
    return true;
  }

  /// Gives the waiting block a job, unless an earlier one has to be collected first.
  bool admit() {
    if (pipeline_.full()) return false;
    const auto total_with = [this](const DecodeJob& job) {
      std::size_t total = memory_of(slots_) + job.memory_with(*waiting_);
      for (const auto* jobs : {&pipeline_.started(), &pipeline_.spare()}) {
        for (const DecodeJob& other : *jobs) total += &other == &job ? 0 : other.memory;
      }
      return total;
    };
    const std::size_t budget = std::min(memory_limit_, pipeline_.budget().memory);
    if (total_with(pipeline_.next()) > budget) {
      pipeline_.free_spare();
      const std::size_t needed = total_with(pipeline_.next());
      if (needed > memory_limit_ && pipeline_.empty())
        at_place(place_, [&] { throw_over_memory_limit(needed, memory_limit_); });
      if (needed > budget && !pipeline_.empty()) return false;
    }
    DecodeJob& job = pipeline_.next();
    if (gains_from_kept_tables(*waiting_) && job.decoder.memory_for_kept_tables() == 0) {
      // Half of what is left, so that this seldom keeps another block waiting.
      const std::size_t left = budget - std::min(budget, total_with(job));
      job.decoder.keep_tables_within(
          std::min(most_table_memory, left / 2 / (pipeline_.budget().threads + spare_jobs)));
    }
    job.memory = job.memory_with(*waiting_);
    job.layout = std::move(*waiting_);
    waiting_.reset();
    return true;
  }

  void start(const std::uint8_t* body, std::uint8_t* content, bool is_last) {
    DecodeJob& job = pipeline_.next();
    job.task.work = [this, &job, place = place_, body, content] {
      at_place(place, [&] { job.decode(isa_, dictionary_, job.layout, body, content); });
    };
    pipeline_.start(is_last);
  }

  void retire(const DecodeJob& job) {
    if (job.task.error) std::rethrow_exception(job.task.error);
    pipeline_.retire_oldest();
  }

  /// Starts the blocks in `input`. False if it has to stop early. A fault is kept until the blocks
  /// before it have been delivered.
  bool take_input(Bytes& input) {
    try {
      while (filling_ || waiting_ || read_head(input)) {
        if (!filling_ && !admit()) return false;
        filling_ = true;
        DecodeJob& job = pipeline_.next();
        std::uint8_t* body = job.body.reserve(job.layout.body_size);
        const std::size_t arrived = job.layout.body_size - scanner_.body_left();
        copy_bytes(body + arrived, scanner_.take_body(input));
        if (scanner_.body_left() > 0) break;
        filling_ = false;
        start(body, job.content.reserve(job.layout.content_size),
              !input.empty() && input.size() < last_block_margin);
      }
      return true;
    } catch (const Error&) {
      failure_ = std::current_exception();
      return false;
    }
  }

  Isa isa_;
  std::size_t memory_limit_;
  bool single_stream_;
  std::optional<Dictionary> dictionary_;
  ItemDecoder item_decoder_;
  bool is_streaming_ = false;
  RecordScanner scanner_{single_stream_};
  CodeSlots slots_;
  Place place_;                         ///< Of the latest block.
  std::optional<BlockLayout> waiting_;  ///< Its head has been read, but it has no job yet.
  bool filling_ = false;                ///< The next job has a block whose body is arriving.
  std::size_t delivered_ = 0;           ///< Of the oldest job's content.
  std::exception_ptr failure_;
  Pipeline<DecodeJob> pipeline_;
};

Decompressor::Decompressor(const DecompressOptions& options)
    : impl_(std::make_unique<Impl>(options)) {}
Decompressor::Decompressor(Decompressor&& other) noexcept = default;
Decompressor& Decompressor::operator=(Decompressor&& other) noexcept = default;
Decompressor::~Decompressor() = default;

std::size_t Decompressor::decompress(Bytes input, MutableBytes output) {
  return reset_on_failure(*impl_, [&] { return impl_->decompress(input, output); });
}

Progress Decompressor::push(Bytes input, MutableBytes output) {
  return reset_on_failure(*impl_, [&] { return impl_->advance(input, output, false); });
}

Progress Decompressor::flush(MutableBytes output) {
  return reset_on_failure(*impl_, [&] { return impl_->advance({}, output, true); });
}

Progress Decompressor::finish(MutableBytes output) {
  return reset_on_failure(*impl_, [&] { return impl_->finish(output); });
}

void Decompressor::reset() noexcept { impl_->reset(); }

bool Decompressor::at_end() const noexcept { return impl_->at_end(); }

std::uint64_t content_size(Bytes input) { return stated_size(input, false); }

std::vector<std::uint8_t> decompress(Bytes input, std::size_t max_size,
                                     const DecompressOptions& options) {
  const std::uint64_t size = stated_size(input, options.single_stream);
  if (size > max_size) {
    throw Error(ErrorKind::over_limit, "the content has " + std::to_string(size) +
                                           " bytes, over the limit of " + std::to_string(max_size));
  }
  std::vector<std::uint8_t> content(size);
  Decompressor(options).decompress(input, content);
  return content;
}

}  // namespace aivf
