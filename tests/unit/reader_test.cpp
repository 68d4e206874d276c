#include "aivf/reader.hpp"

#include <doctest/doctest.h>

#include <atomic>
#include <thread>

#include "hostile/decoding.hpp"
#include "unit/samples.hpp"

using namespace aivf;
using namespace samples;

namespace {

constexpr std::size_t small_block = 16 << 10;

Data mixed(Random& random, std::size_t size) {
  return join({text(random, size / 2), audio(random, size / 4), uniform(random, size / 8),
               geometric(random, 0.5, size / 8 + 77)});
}

bool reads_right(const Reader& reader, const Data& content, Random& random, unsigned reads) {
  bool right = reader.size() == content.size();
  for (unsigned i = 0; i < reads; ++i) {
    const std::size_t offset = below(random, content.size());
    Data piece(below(random, i % 8 == 0 ? 3 * small_block : 100));
    const std::size_t expected = std::min(piece.size(), content.size() - offset);
    right = right && reader.read(offset, piece) == expected &&
            std::equal(piece.data(), piece.data() + expected, &content[offset]);
  }
  return right;
}

/// A block for each `piece_size` bytes.
Data flushed(const Data& content, std::size_t piece_size) {
  Compressor compressor({.model = Model::bytes});
  Data stream(content.size() + content.size() / piece_size * 100 + 1000);
  MutableBytes room = stream;
  for (std::size_t at = 0; at < content.size(); at += piece_size) {
    room = room.subspan(compressor.push({&content[at], piece_size}, room).produced);
    room = room.subspan(compressor.flush(room).produced);
  }
  room = room.subspan(compressor.finish(room).produced);
  stream.resize(stream.size() - room.size());
  return stream;
}

/// Gives at most 1000 bytes at a time, and counts them.
Reader::ReadAt counting(const Data& stream, std::size_t& fetched) {
  return [&](std::uint64_t offset, MutableBytes buffer) {
    const std::size_t count =
        std::min<std::uint64_t>({buffer.size(), stream.size() - offset, std::size_t{1000}});
    std::copy_n(stream.data() + offset, count, buffer.data());
    fetched += count;
    return count;
  };
}

}  // namespace

TEST_CASE("a reader gives any range, from memory or through a callback") {
  Random random(1);
  const Data content = mixed(random, 140 * small_block);
  for (const std::size_t block_size : {small_block, std::size_t{100001}}) {
    const Data stream = round_trip(content, {.block_size = block_size});
    CHECK(inspect(stream).blocks == content.size() / block_size + 1);
    std::size_t fetched = 0;
    CHECK(reads_right(Reader(stream), content, random, 100));
    CHECK(reads_right(Reader(stream.size(), counting(stream, fetched)), content, random, 100));
    CHECK(reads_right(Reader(stream, {.memory_limit = 8 << 20}), content, random, 50));
    Data piece(10);
    CHECK_FAILS(over_limit, Reader(stream, {.memory_limit = 10000}).read(0, piece));
  }
}

TEST_CASE("a range past the end is cut short") {
  const Data stream = compress(Data{1, 2, 3});
  const Reader reader(stream);
  Data piece(5, 9);
  CHECK(reader.read(1, piece) == 2);
  CHECK(piece == Data{2, 3, 9, 9, 9});
  CHECK(reader.read(3, piece) == 0);
  CHECK(reader.read(UINT64_MAX, piece) == 0);
  CHECK(reader.read(0, {}) == 0);
  const Data empty = compress({});
  CHECK(Reader(empty).read(0, piece) == 0);
}

TEST_CASE("opening and one read fetch little, however many blocks there are") {
  Random random(2);
  // One block more than two levels of pages can list.
  const Data content = geometric(random, 0.5, (128 * 128 + 1) * 3);
  const Data stream = flushed(content, 3);
  CHECK(decompress(stream) == content);
  std::size_t fetched = 0;
  const Reader reader(stream.size(), counting(stream, fetched));
  Data piece(1);
  CHECK(reader.read(content.size() / 2, piece) == 1);
  CHECK(fetched < 10000);
  CHECK(reads_right(reader, content, random, 8));
}

TEST_CASE("a reader spans streams of every framing, in any order") {
  Random random(3);
  const Data content = text(random, 40000);
  const Data indexed = compress(content, {.block_size = small_block});
  const Data noise = uniform(random, small_block);
  const Data inner = compress(noise, {.block_size = small_block});
  // The last stores a whole indexed stream, which must not be taken for one of the file's own.
  const std::vector<std::pair<Data, Data>> kinds{{content, indexed},
                                                 {content, compress(content)},
                                                 {{}, compress({})},
                                                 {inner, compress(inner)}};
  for (unsigned choice = 0; choice < 64; ++choice) {
    const auto &a = kinds[choice % 4], &b = kinds[choice / 4 % 4], &c = kinds[choice / 16];
    const Data stream = join({a.second, b.second, c.second});
    CHECK(testing::read_in_pieces(stream, 30000).content == join({a.first, b.first, c.first}));
  }
  const Data outer = compress(inner);
  CHECK_FAILS(truncated, Reader(Bytes(outer).first(outer.size() - 1)));
  CHECK_FAILS(wrong_format, Reader(join({noise, indexed})));
  CHECK_FAILS(wrong_format, Reader(join({indexed, noise})));
  CHECK_FAILS(truncated, Reader(Bytes{}));
}

TEST_CASE("damage and failing callbacks spoil only the reads that meet them") {
  Random random(4);
  const Data content = uniform(random, 3 * small_block);
  Data stream = compress(content, {.block_size = small_block});
  stream[stream.size() / 2] ^= 1;
  const Reader reader(stream);
  Data piece(2 * small_block);
  CHECK_FAILS(corrupt, reader.read(0, piece));
  CHECK(std::count(piece.begin() + small_block, piece.end(), 0) == small_block);
  CHECK(reader.read(2 * small_block, piece) == small_block);

  std::size_t fetched = 0;
  bool is_broken = false;
  const Reader fragile(stream.size(), [&](std::uint64_t offset, MutableBytes buffer) {
    return is_broken ? throw std::logic_error("broken") : counting(stream, fetched)(offset, buffer);
  });
  piece.resize(10);
  is_broken = true;
  CHECK_THROWS_AS((void)fragile.read(0, piece), std::logic_error);
  is_broken = false;
  CHECK(fragile.read(0, piece) == 10);
  CHECK_FAILS(truncated, Reader(100, [](std::uint64_t, MutableBytes) { return 0; }));
  CHECK_FAILS(invalid_argument, Reader(100, nullptr));
}

TEST_CASE("several threads share a reader") {
  Random random(5);
  const Data content = mixed(random, 20 * small_block);
  const Data stream = compress(content, {.threads = 3, .block_size = small_block});
  CHECK(stream == compress(content, {.block_size = small_block}));
  CHECK(decompress(stream, SIZE_MAX, {.threads = 3}) == content);
  const Reader reader(stream);
  std::atomic<unsigned> right = 0;
  std::vector<std::thread> threads;
  for (unsigned seed = 0; seed < 4; ++seed) {
    threads.emplace_back([&, seed] {
      Random own(seed);
      right += reads_right(reader, content, own, 100);
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(right == 4);
}

TEST_CASE("a short stream has at most 23 bytes more than its content") {
  Random random(6);
  CHECK(round_trip({7}).size() == 18);
  for (const std::size_t size : {0, 2, 127, 128, 4096, 65536, 256 << 10}) {
    const Data content = uniform(random, size);
    const Data stream = round_trip(content);
    CHECK(stream.size() <= size + 23);
    Compressor compressor;
    CHECK(testing::push_in_pieces(compressor, content, 1000, 7).content == stream);
  }
}

TEST_CASE("the bound holds for the smallest blocks, which stream as they compress") {
  Random random(7);
  for (const std::size_t blocks : {1, 2, 130}) {
    const Data content = uniform(random, blocks * small_block);
    Compressor compressor({.block_size = small_block});
    const Data stream = testing::push_in_pieces(compressor, content, 5000, 5000).content;
    CHECK(stream == compress(content, {.block_size = small_block}));
    CHECK(stream.size() <= compress_bound(content.size()));
  }
  CHECK_FAILS(invalid_argument, Compressor({.block_size = small_block - 1}));
  CHECK_FAILS(invalid_argument, Compressor({.block_size = (64 << 20) + 1}));
}
