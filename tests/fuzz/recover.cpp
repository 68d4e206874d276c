// Recovery never fails on any bytes. The same bytes then say how to damage a sound stream, of which
// it must give nothing wrong, and all that the damage has not touched.
#include <random>

#include "fuzz/target.hpp"

namespace aivf::testing {
namespace {

using namespace detail;

constexpr std::size_t block_size = 300;

void recover_anything(Bytes input) {
  constexpr std::size_t memory_limit = std::size_t{4} << 20;
  const Recovered recovered = recover_all(input, {{.memory_limit = memory_limit}, true}, 0);
  for (const Loss& loss : recovered.losses)
    require(loss.input_offset + loss.input_size <= input.size(), "a loss lies in the input");

  Decompressor decompressor({.memory_limit = memory_limit});
  const Outcome decoded = decode_at_once(decompressor, input, 1 << 16);
  if (decoded.error || !recovered.losses.empty()) return;
  require(recovered.content == decoded.content, "a sound file is recovered as it decodes");
}

/// Its blocks are stored, so that none needs another.
struct SoundStream {
  SoundStream() : content(20 * block_size), bytes(2 * content.size()) {
    std::minstd_rand random(1);
    for (std::uint8_t& byte : content) byte = random() >> 8;
    Compressor compressor;
    MutableBytes room = bytes;
    for (std::size_t done = 0; done < content.size(); done += block_size) {
      compressor.push(Bytes(content).subspan(done, block_size), {});
      room = room.subspan(compressor.flush(room).produced);
      ends.push_back(bytes.size() - room.size());
    }
    room = room.subspan(compressor.finish(room).produced);
    bytes.resize(bytes.size() - room.size());
  }

  ByteVector content;
  ByteVector bytes;
  std::vector<std::size_t> ends;  ///< Of the blocks.
};

void recover_damaged(Choices choices) {
  static const SoundStream sound;
  ByteVector damaged = sound.bytes;
  const bool removes = choices.below(4) == 0;
  std::vector<bool> is_touched(sound.ends.size());
  // From the back, so that a removal moves nothing that is still to come.
  for (std::size_t start = damaged.size(); !choices.empty() && start > 0;) {
    const std::size_t end = start - choices.below(start) / (1 + choices.below(8));
    start = end - std::min<std::size_t>(end, 1 + (choices.below(1024) >> choices.below(10)));
    std::minstd_rand random(choices.below(256));
    const bool zeroes = random() % 2 == 0;
    for (std::size_t i = start; i < end; ++i) damaged[i] = zeroes ? 0 : random() >> 8;
    if (removes) damaged.erase(damaged.begin() + start, damaged.begin() + end);
    for (std::size_t i = 0; i < sound.ends.size(); ++i)
      is_touched[i] =
          is_touched[i] || (start < sound.ends[i] && (i == 0 || end > sound.ends[i - 1]));
  }

  ByteVector output = recover_all(damaged, {}).content;
  require(output.size() <= sound.content.size(), "nothing is added");
  output.resize(sound.content.size());
  for (std::size_t i = 0; i < is_touched.size(); ++i) {
    const Bytes got = Bytes(output).subspan(i * block_size, block_size);
    require(std::ranges::equal(got, Bytes(sound.content).subspan(i * block_size, block_size)) ||
                (is_touched[i] && std::ranges::count(got, 0) == block_size),
            "a block is in its place, or is damaged and zeros");
  }
}

}  // namespace
}  // namespace aivf::testing

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  aivf::testing::recover_anything({data, size});
  aivf::testing::recover_damaged(aivf::testing::Choices({data, size}));
  return 0;
}
