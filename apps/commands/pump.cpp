#include "commands/pump.hpp"

namespace aivfz {
namespace {

constexpr std::size_t buffer_size = std::size_t{512} << 10;

}  // namespace

// The buffers are not zeroed, so a small file pays only for the pages that it touches.
Pump::Pump()
    : input_buffer_(std::make_unique_for_overwrite<std::uint8_t[]>(buffer_size)),
      output_buffer_(std::make_unique_for_overwrite<std::uint8_t[]>(buffer_size)) {}

template <class Step>
void Pump::until_done(const Step& step, const Sink& sink) {
  const aivf::MutableBytes room(output_buffer_.get(), buffer_size);
  aivf::Progress progress;
  do {
    progress = step(room);
    if (progress.produced != 0) sink(room.first(progress.produced));
  } while (!progress.done);
}

template <class Codec>
void Pump::push(Codec& codec, aivf::Bytes bytes, const Sink& sink) {
  const auto step = [&](aivf::MutableBytes room) {
    const aivf::Progress progress = codec.push(bytes, room);
    bytes = bytes.subspan(progress.consumed);
    return progress;
  };
  until_done(step, sink);
}

void Pump::copy(Input& input, ProgressLine& progress, const Sink& sink) {
  for (;;) {
    const aivf::Bytes bytes = input.read({input_buffer_.get(), buffer_size});
    if (bytes.empty()) return;
    sink(bytes);
    progress.advance(bytes.size());
  }
}

// This never flushes, so that the stream does not depend on how a pipe delivers the input.
void Pump::compress(aivf::Compressor& compressor, Input& input, ProgressLine& progress,
                    const Sink& sink) {
  compressor.reset();
  copy(input, progress, [&](aivf::Bytes bytes) { push(compressor, bytes, sink); });
  until_done([&](aivf::MutableBytes room) { return compressor.finish(room); }, sink);
}

void Pump::decompress(aivf::Decompressor& decompressor, Input& input, ProgressLine& progress,
                      const Sink& sink) {
  decompressor.reset();
  copy(input, progress, [&](aivf::Bytes bytes) {
    push(decompressor, bytes, sink);
    if (!input.is_idle()) return;
    until_done([&](aivf::MutableBytes room) { return decompressor.flush(room); }, sink);
  });
  until_done([&](aivf::MutableBytes room) { return decompressor.finish(room); }, sink);
}

}  // namespace aivfz
