#include "block_codec.hpp"

#include "bench_config.hpp"

#ifdef BENCH_HAS_XXH_DISPATCH
#include <xxh_x86dispatch.h>  // Makes XXH3_64bits use the widest vectors of this CPU.
#else
#include <xxhash.h>
#endif

#include <algorithm>
#include <stdexcept>

namespace bench {
namespace {

constexpr std::size_t size_bytes = 3;
constexpr std::size_t checksum_bytes = 8;
// rANS asks for room for its largest tables before it starts on a block.
constexpr std::size_t working_room = std::size_t{1} << 20;

void put(std::uint64_t value, MutableBytes field) {
  for (auto& byte : field) {
    byte = static_cast<std::uint8_t>(value);
    value >>= 8;
  }
}

std::uint64_t get(Bytes field) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < field.size(); ++i) value |= std::uint64_t{field[i]} << (8 * i);
  return value;
}

}  // namespace

std::size_t BlockCodec::bound(std::size_t size) const {
  return size + (size / block_size_ + 1) * (size_bytes + checksum_bytes) + working_room;
}

std::size_t BlockCodec::compress(Bytes input, MutableBytes output) {
  restart();
  std::size_t written = 0;
  for (std::size_t at = 0; at < input.size(); at += block_size_) {
    const auto block = input.subspan(at, std::min(block_size_, input.size() - at));
    const auto room = output.subspan(written + size_bytes);
    auto size = encode(block, room);
    if (size == 0 || size >= block.size()) {
      size = block.size();
      std::copy(block.begin(), block.end(), room.begin());
    }
    put(size, output.subspan(written, size_bytes));
    written += size_bytes + size;
    if (!checksum_) continue;
    put(XXH3_64bits(block.data(), block.size()), output.subspan(written, checksum_bytes));
    written += checksum_bytes;
  }
  return written;
}

std::size_t BlockCodec::decompress(Bytes input, MutableBytes output) {
  for (std::size_t at = 0; at < output.size(); at += block_size_) {
    const auto block = output.subspan(at, std::min(block_size_, output.size() - at));
    const auto coded = input.subspan(size_bytes, get(input.first(size_bytes)));
    input = input.subspan(size_bytes + coded.size());
    if (coded.size() == block.size()) {
      std::copy(coded.begin(), coded.end(), block.begin());
    } else if (coded.size() == 1) {
      std::fill(block.begin(), block.end(), coded[0]);
    } else if (!decode(coded, block)) {
      throw std::runtime_error("a block does not decode");
    }
    if (!checksum_) continue;
    if (get(input.first(checksum_bytes)) != XXH3_64bits(block.data(), block.size())) {
      throw std::runtime_error("a block has the wrong checksum");
    }
    input = input.subspan(checksum_bytes);
  }
  return output.size();
}

}  // namespace bench
