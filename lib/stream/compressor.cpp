#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "aivf/stream.hpp"
#include "plan/level.hpp"
#include "plan/models.hpp"
#include "stream/item_writer.hpp"
#include "stream/pipeline.hpp"
#include "stream/stream_writer.hpp"

namespace aivf {

using namespace detail;

namespace {

constexpr std::size_t least_block_size = std::size_t{16} << 10;

std::size_t block_size_for(const CompressOptions& options) {
  if (options.block_size != 0) return options.block_size;
  return options.long_matches ? max_block_content : level_of(options.level).block_mib << 20;
}

/// What a job comes to once it has met all kinds of data, since it keeps each of its buffers.
std::size_t job_memory_for(const CompressOptions& options, std::size_t block_size) {
  constexpr std::size_t for_codes = std::size_t{16} << 20;
  return (verifies(options) ? 7 : 4) * block_size +
         Modeller::memory_for(options.level, block_size) + for_codes;
}

struct EncodeJob {
  Task task;
  Buffer input;  ///< For streaming; one-shot calls use the caller's memory.
  BlockEncoder encoder;
  BlockChecker checker;
  Verdict verdict;
  bool is_known_as_last = false;
};

/// With the format resolved.
CompressOptions checked(CompressOptions options) {
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw Error(ErrorKind::invalid_argument, message);
  };
  const std::vector<unsigned>& types = options.types;
  require(options.level >= 1 && options.level <= 9, "the level must be from 1 to 9");
  const std::optional<ModelSpec> model = spec_of(options.model);
  require(model.has_value(), "the model is unknown");
  require(options.stride >= 1 && options.stride <= max_stride,
          "the stride must be from 1 to 65535");
  require(options.stride == 1 || model->named.takes_stride,
          "a stride needs one of the delta models");
  require(options.bits >= min_codeword_bits && options.bits <= max_codeword_bits,
          "codewords must have from 4 to 12 bits");
  require(options.block_size == 0 ||
              (options.block_size >= least_block_size && options.block_size <= max_block_content),
          "the block size must be from 16 KiB to 64 MiB");
  require(options.states <= max_states, "a code can have at most 64 states");
  require(options.model != Model::markov ||
              (options.bits == state_codeword_bits && types.empty() && !options.tunstall),
          "a code with states has 8-bit codewords, and is no Tunstall code and takes no types");
  require(types.empty() || options.max_trees == 0,
          "give either a number of trees or a set of types, not both");
  require(types.empty() || std::find(types.begin(), types.end(), 0U) != types.end(),
          "the set of types must include 0, where parsing begins");
  require(!options.tunstall || (!options.solver && types.empty() && options.max_trees == 0 &&
                                options.shape != ShapeKind::huffman),
          "a Tunstall code has one tree on the ladder, and takes no solver, types or other shape");
  require(options.format == 0 || options.format >= oldest_written_version,
          "the format must be 2 or more");
  options.format = version_to_write(options.format);
  require(!options.dictionary || options.format >= dictionary_format_version,
          "a dictionary needs format 3 or later");
  return options;
}

[[noreturn]] void throw_output_too_small() {
  throw Error(ErrorKind::output_too_small,
              "the output buffer is too small for the stream; see compress_bound()");
}

}  // namespace

class Compressor::Impl {
 public:
  explicit Impl(const CompressOptions& options)
      : context_(checked(options)),
        block_size_(block_size_for(options)),
        writer_(context_),
        pipeline_(options.threads, job_memory_for(options, block_size_)) {
    if (options.dictionary) items_.emplace(context_.isa, context_.options);
  }

  std::size_t compress(Bytes input, MutableBytes output) {
    if (blocks_ > 0 || gathered_ > 0 || ending_) reset();
    if (!is_item(input.size())) return compress_blocks(input, output);
    const Bytes stream = item_stream(input);
    if (stream.size() > output.size()) throw_output_too_small();
    copy_bytes(output.data(), stream);
    return stream.size();
  }

  bool push(Bytes& input, MutableBytes& output) {
    if (ending_)
      throw Error(ErrorKind::invalid_argument, "finish() must be called until it is done");
    while (write_blocks(output, false)) {
      if (input.empty()) return true;
      std::uint8_t* buffer = pipeline_.next().input.reserve(block_size_);
      const std::size_t size = std::min(block_size_ - gathered_, input.size());
      copy_bytes(buffer + gathered_, input.first(size));
      input = input.subspan(size);
      gathered_ += size;
      if (gathered_ == block_size_) start_gathered(false);
    }
    return false;
  }

  bool flush(MutableBytes& output) {
    if (gathered_ > 0) start_gathered(true);
    return write_blocks(output, true);
  }

  bool finish(MutableBytes& output) {
    if (blocks_ == 0 && !ending_ && is_item(gathered_)) {
      writer_.add_whole_stream(
          item_stream({pipeline_.next().input.data(), std::exchange(gathered_, 0)}));
      has_end_mark_ = true;
    }
    return finish_blocks(output);
  }

  void reset() noexcept {
    pipeline_.abandon();
    context_.book.clear();
    writer_.reset();
    blocks_ = 0;
    gathered_ = 0;
    writing_ = false;
    ending_ = false;
    has_end_mark_ = false;
  }

 private:
  /// For the whole input of a stream. A full block has been started by the time that is known.
  [[nodiscard]] bool is_item(std::size_t size) const {
    return items_ && size <= max_item_size && size < block_size_;
  }

  Bytes item_stream(Bytes input) {
    return items_->write(input, std::bind_front(&Impl::compress_blocks, this));
  }

  std::size_t compress_blocks(Bytes input, MutableBytes output) {
    MutableBytes room = output;
    bool fits = true;
    while (fits && !input.empty()) {
      const Bytes block = input.first(std::min(block_size_, input.size()));
      input = input.subspan(block.size());
      ending_ = input.empty();
      start(block, ending_);
      fits = write_blocks(room, false);
    }
    if (!fits || !finish_blocks(room)) throw_output_too_small();
    return output.size() - room.size();
  }

  bool finish_blocks(MutableBytes& output) {
    ending_ = true;
    if (!flush(output)) return false;
    if (!std::exchange(has_end_mark_, true)) writer_.add_end_mark();
    if (!writer_.copy_out(output)) return false;
    reset();
    return true;
  }

  void start(Bytes block, bool is_last) {
    EncodeJob& job = pipeline_.next();
    // When streaming, a full block starts before it is known whether another follows.
    job.is_known_as_last = ending_ && block.size() < block_size_;
    job.task.work = [this, &job, number = blocks_++, block] {
      job.encoder.encode(context_, number, block);
      job.verdict = job.checker.check(context_.isa, context_.options, job.encoder.result());
    };
    pipeline_.start(is_last);
  }

  void start_gathered(bool is_last) {
    start({pipeline_.next().input.data(), std::exchange(gathered_, 0)}, is_last);
  }

  /// Writes the blocks that are ready, waiting for `all` of them or until there is room for
  /// another. False if the output is full first.
  bool write_blocks(MutableBytes& output, bool all) {
    while (writer_.copy_out(output)) {
      if (std::exchange(writing_, false)) pipeline_.retire_oldest();
      const EncodeJob* job = pipeline_.oldest(all || pipeline_.full());
      if (job == nullptr) return true;
      if (job->task.error) std::rethrow_exception(job->task.error);
      writer_.add_block(job->encoder.result(), job->verdict, job->is_known_as_last);
      writing_ = true;
    }
    return false;
  }

  EncoderContext context_;
  std::size_t block_size_;
  StreamWriter writer_;
  std::optional<ItemWriter> items_;
  std::uint64_t blocks_ = 0;
  std::size_t gathered_ = 0;  ///< In the next job's input.
  bool writing_ = false;      ///< The writer points into the oldest job.
  bool ending_ = false;
  bool has_end_mark_ = false;
  Pipeline<EncodeJob> pipeline_;
};

Compressor::Compressor(const CompressOptions& options) : impl_(std::make_unique<Impl>(options)) {}
Compressor::Compressor(Compressor&& other) noexcept = default;
Compressor& Compressor::operator=(Compressor&& other) noexcept = default;
Compressor::~Compressor() = default;

std::size_t Compressor::compress(Bytes input, MutableBytes output) {
  return reset_on_failure(*impl_, [&] { return impl_->compress(input, output); });
}

Progress Compressor::push(Bytes input, MutableBytes output) {
  Bytes rest = input;
  MutableBytes room = output;
  const bool done = reset_on_failure(*impl_, [&] { return impl_->push(rest, room); });
  return {input.size() - rest.size(), output.size() - room.size(), done};
}

Progress Compressor::flush(MutableBytes output) {
  MutableBytes room = output;
  const bool done = reset_on_failure(*impl_, [&] { return impl_->flush(room); });
  return {0, output.size() - room.size(), done};
}

Progress Compressor::finish(MutableBytes output) {
  MutableBytes room = output;
  const bool done = reset_on_failure(*impl_, [&] { return impl_->finish(room); });
  return {0, output.size() - room.size(), done};
}

void Compressor::reset() noexcept { impl_->reset(); }

std::size_t compress_bound(std::size_t size) noexcept {
  const std::size_t blocks = size / least_block_size + (size % least_block_size > 0 ? 1 : 0);
  const std::size_t overhead = most_stream_overhead + blocks * most_block_overhead;
  return size > SIZE_MAX - overhead ? SIZE_MAX : size + overhead;
}

std::vector<std::uint8_t> compress(Bytes input, const CompressOptions& options) {
  // Memory that is not cleared, of which only the part that the stream fills is ever touched.
  Buffer room;
  const std::size_t bound = compress_bound(input.size());
  const std::size_t size = Compressor(options).compress(input, {room.reserve(bound), bound});
  return {room.data(), room.data() + size};
}

}  // namespace aivf
