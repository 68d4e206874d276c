// Each model on its own, with every instruction set, and the choice between them.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "base/histogram.hpp"
#include "plan/matches/match_parser.hpp"
#include "samples.hpp"
#include "transform/filter/filter.hpp"
#include "transform/matches/expand.hpp"
#include "transform/runs/runs.hpp"

using namespace aivf;
using namespace aivf::detail;
using namespace samples;

namespace {

CompressOptions with_model(Model model, unsigned stride = 1) {
  CompressOptions options;
  options.model = model;
  options.stride = stride;
  return options;
}

double share_of(const Data& stream, const std::string& model_prefix) {
  const StreamInfo info = inspect(stream);
  std::uint64_t bytes = 0;
  for (const ModelInfo& model : info.models)
    bytes += model.name.starts_with(model_prefix) ? model.content_bytes : 0;
  return static_cast<double>(bytes) / static_cast<double>(info.content_bytes);
}

double size_ratio(const Data& a, const Data& b) {
  return static_cast<double>(a.size()) / static_cast<double>(b.size());
}

/// Copies of every kind: short and long, near and far, overlapping, and at recent offsets.
Data repetitive(Random& random, std::size_t size) {
  Data data = uniform(random, 40);
  std::array<std::size_t, 3> offsets{1, 2, 3};
  while (data.size() < size) {
    const std::size_t scale = std::size_t{4} << below(random, 8);
    for (const std::uint8_t byte : uniform(random, below(random, 2) * below(random, scale)))
      data.push_back(byte);
    std::size_t& offset = offsets[below(random, 3)];
    if (below(random, 2) == 0) offset = 1 + below(random, below(random, 2) == 0 ? 20 : data.size());
    for (std::size_t left = 3 + below(random, scale); left > 0; --left)
      data.push_back(data[data.size() - offset]);
  }
  data.resize(size);
  return data;
}

}  // namespace

TEST_CASE("counting is exact, whatever it is told to expect") {
  Random random(1);
  const Data few = geometric(random, 0.8, 50001);
  const Data strays = join({few, {200}, few, uniform(random, 20000)});
  const Histogram like_few = count_bytes(Isa::portable, few);
  for (const Data& data : {few, strays, Data(70000, 3), uniform(random, 1000), Data{}}) {
    Histogram expected{};
    for (const std::uint8_t byte : data) ++expected[byte];
    for (const Isa isa : supported_isas()) {
      CHECK((count_bytes(isa, data) == expected));
      CHECK((count_bytes(isa, data, &like_few) == expected));
    }
  }
}

TEST_CASE("filters are undone, and are the same with every instruction set") {
  Random random(2);
  std::vector<Filter> filters;
  for (const ElementFormat format :
       {ElementFormat{1}, {2}, {3}, {4}, {8}, {2, true}, {3, true}, {8, true}}) {
    filters.push_back({format, Transform::none});
    filters.push_back({format, Transform::rotate});
    for (const unsigned stride : {1, 2, 3, 4, 5, 16, 17, 5000}) {
      for (const unsigned second : {0, 1, 3, 100}) {
        filters.push_back({format, Transform::delta, stride, second});
      }
    }
  }
  for (const Filter& filter : filters) {
    CAPTURE(describe(filter));
    for (const std::size_t count : {1, 15, 33, 15001}) {
      const Data array = uniform(random, count * filter.format.width);
      Data expected(array.size());
      apply_filter(Isa::portable, filter, array.data(), 0, count, expected.data());
      for (const Isa isa : supported_isas()) {
        Data planes(array.size());
        apply_filter(isa, filter, array.data(), 0, count, planes.data());
        std::vector<const std::uint8_t*> starts;
        for (unsigned plane = 0; plane < filter.format.width; ++plane)
          starts.push_back(&planes[plane * count]);
        Data restored(array.size());
        undo_filter(isa, filter, starts.data(), count, restored.data());
        CHECK((planes == expected && restored == array));
      }
    }
  }
}

TEST_CASE("runs of every length around the longest are restored") {
  for (const std::size_t run : {0, 1, 63, 64, 254, 255, 256, 510, 9000}) {
    for (const std::size_t tail : {0, 1, 255}) {
      const Data symbols = join({Data(run, 7), {1, 2}, Data(run, 7), {0}, Data(tail, 7)});
      Data memory(runs_size_bound(symbols.size(), 3));
      Data restored(symbols.size());
      merge_runs(split_runs(symbols, 7, 3, memory.data()), restored);
      CHECK((restored == symbols));
    }
  }
}

TEST_CASE("the matches of every level expand to the content with every instruction set") {
  Random random(3);
  for (int level = 1; level <= 9; ++level) {
    const auto parser = MatchParser::for_level(select_isa(), level);
    for (const std::size_t size : {1, 64, 65, 66, 100, 1000, 150000}) {
      CAPTURE(level);
      CAPTURE(size);
      const Data block = repetitive(random, size);
      // The first third belongs to another model.
      const std::size_t begin = size > 100 ? size / 3 : 0;
      parser->begin_block(block);
      Buffer memory;
      LzStreams streams = parser->parse_part(begin, size, memory);
      if (size > 1000) CHECK(streams.symbols[lz_literals].size() < size / 3);
      std::vector<Data> padded;
      for (Bytes& symbols : streams.symbols) {
        padded.push_back(join({{symbols.begin(), symbols.end()}, Data(lz_stream_padding)}));
        symbols = Bytes(padded.back()).first(symbols.size());
      }
      for (const Isa isa : supported_isas()) {
        Data restored = block;
        std::fill(restored.data() + begin, restored.data() + size, 0);
        expand_matches(isa, streams, restored, begin);
        CHECK((restored == block));
      }
    }
  }
}

TEST_CASE("higher levels give smaller text") {
  Random random(4);
  const Data content = text(random, 200000);
  std::size_t previous = content.size() / 2;
  for (const int level : {1, 3, 6, 9}) {
    CompressOptions options;
    options.level = level;
    const std::size_t size = round_trip(content, options).size();
    CHECK(size < previous);
    previous = size;
  }
}

TEST_CASE("a match is taken only where it beats the literals") {
  Random random(5);
  const Data bases = draw(random, {1, 1, 1, 1}, 300000);
  const Data plain = round_trip(bases, with_model(Model::bytes));
  CHECK(size_ratio(round_trip(bases, with_model(Model::lz)), plain) < 1.005);
  CHECK(share_of(round_trip(bases), "bytes") == 1);
}

TEST_CASE("numbers behind a header of any length, with a ragged end, shrink as clean arrays do") {
  Random random(6);
  const std::array cases{std::pair{floats(random, 200000), with_model(Model::float32)},
                         std::pair{audio(random, 200000), with_model(Model::delta16, 2)}};
  for (const auto& [array, options] : cases) {
    const Data clean = round_trip(array, options);
    CHECK(static_cast<double>(clean.size()) < 0.95 * entropy(array));
    for (const std::size_t header : {0, 1, 2, 3, 45}) {
      CAPTURE(header);
      const Data file = join({text(random, header), array, {1}});
      CHECK(size_ratio(round_trip(file, options), clean) < 1.005);
      CHECK(size_ratio(round_trip(file), clean) < 1.01);
    }
  }
}

TEST_CASE("an image's row length is found") {
  Random random(7);
  const Data content = image(random, 777, 400000);
  CHECK(size_ratio(round_trip(content), round_trip(content, with_model(Model::delta8, 777))) < 1.1);
}

TEST_CASE("64-bit timestamps shrink to their differences") {
  Random random(10);
  Data content;
  for (std::uint64_t time = 1700000000000000000; content.size() < 400000;
       time += below(random, 1 << 20)) {
    append_integer(content, time, 8);
  }
  CHECK(size_ratio(round_trip(content), content) < 21.0 / 64);
}

TEST_CASE("each member of an archive gets its own model") {
  Random random(8);
  const std::array members{text(random, 300001), floats(random, 400002), uniform(random, 250003),
                           audio(random, 350000)};
  std::size_t apart = 0;
  for (const Data& member : members) apart += round_trip(member).size();
  const Data stream = round_trip(join({members[0], members[1], members[2], members[3]}));
  CHECK(static_cast<double>(stream.size()) < 1.02 * static_cast<double>(apart));
  CHECK(share_of(stream, "lz") > 0.2);
  CHECK(share_of(stream, "float32") + share_of(stream, "planes4") > 0.27);
  CHECK(share_of(stream, "delta16") > 0.24);
}

TEST_CASE("counters between matches are stored as differences, unless format 2 is asked for") {
  Random random(15);
  const Data names = text(random, 4000);
  Data content;
  // Rows of uneven length, so that no stride finds the counter.
  for (std::uint32_t row = 0, name = 0; content.size() < 400000; ++row) {
    if (below(random, 16) == 0) name = below(random, 3900);
    append_bytes(content, Bytes(names).subspan(name, 20 + name % 40));
    append_integer(content, 7 * row, 3);
  }
  const Data stream = round_trip(content);
  const Data older = round_trip(content, {.format = 2});
  CHECK(share_of(stream, "lz with differences") > 0.9);
  CHECK(share_of(older, "lz with differences") == 0);
  CHECK(size_ratio(stream, older) < 0.9);
}

TEST_CASE("rows of floats that each come several times are matched") {
  Random random(16);
  Data content;
  for (int row = 0; row < 12; ++row) {
    const Data values = floats(random, 48000);
    append_bytes(content, join({values, values, values, values}));
  }
  CHECK(size_ratio(round_trip(content), round_trip(content, with_model(Model::lz))) < 1.01);
}

TEST_CASE("a few files in an empty disk image are matched, although no sample meets them") {
  Random random(18);
  const Data file = text(random, 3000);
  for (const std::size_t size : {40'000, 300'000, 3'000'000}) {
    CAPTURE(size);
    Data disk(size);
    for (const std::size_t eighths : {1, 4, 5}) std::ranges::copy(file, &disk[size * eighths / 8]);
    CHECK(round_trip(disk).size() < round_trip(disk, {.model = Model::lz}).size() * 11 / 10);
  }
}

TEST_CASE("rare flags and masked floats grow at no level") {
  Random random(17);
  Data masked = floats(random, 600000);
  for (std::size_t at = 0; at + 4 <= masked.size(); at += 4) {
    if (std::sin(static_cast<double>(at % 4096) / 200) + std::cos(static_cast<double>(at) / 90000) >
        0)
      store(&masked[at], std::uint32_t{0x7fc00000});
  }
  for (const Data& content : {draw(random, {99, 1}, 600000), masked}) {
    auto least = static_cast<double>(content.size());
    for (const int level : {1, 3, 4, 6, 7}) {
      CAPTURE(level);
      const auto size = static_cast<double>(round_trip(content, {.level = level}).size());
      CHECK(size < 1.02 * least);
      least = std::min(least, size);
    }
  }
}

TEST_CASE("what a code would shrink by a few percent is stored, but only at the fast levels") {
  Random random(18);
  std::vector<double> weights(256, 1);
  std::fill_n(weights.begin(), 64, 2.4);
  const Data content = draw(random, weights, 200000);
  CHECK(share_of(round_trip(content), "stored") == 1);
  CHECK(size_ratio(round_trip(content, {.level = 6}), content) < 0.99);
}

TEST_CASE("a large block has codes for the last of its many kinds of data") {
  Random random(14);
  Data content;
  // First more slight variants than there are codes, and then a few kinds that are unlike them.
  for (unsigned piece = 0; piece < 104; ++piece) {
    const bool is_variant = piece < 96;
    std::vector<double> weights(256);
    for (unsigned i = 0; i < 16; ++i) {
      weights[is_variant ? i : 16 * (piece - 95) + i] = static_cast<double>(3 + below(random, 4));
    }
    append_bytes(content, draw(random, weights, 128 << 10));
  }
  const Data stream = round_trip(content, {.model = Model::bytes, .block_size = 16 << 20});
  CHECK(size_ratio(stream, content) < 0.515);
}

TEST_CASE("a second copy of incompressible data is found a megabyte later") {
  Random random(9);
  const Data noise = uniform(random, 1 << 20);
  CHECK(size_ratio(round_trip(join({noise, noise})), noise) < 1.05);
}

TEST_CASE("the headers between compressed files, and their directory, are matched") {
  Random random(10);
  const Data header = text(random, 60);
  for (const std::size_t members : {20, 150, 1500}) {
    CAPTURE(members);
    Data archive;
    Data directory;
    for (std::size_t i = 0; i < members; ++i) {
      const Data entry = join({header, uniform(random, 8)});
      append_bytes(archive, join({entry, uniform(random, 1000 + below(random, 1000))}));
      append_bytes(directory, entry);
    }
    append_bytes(archive, directory);
    CHECK(size_ratio(round_trip(archive), archive) < 0.95);
  }
}

TEST_CASE("a few copies among compressed files are matched") {
  Random random(12);
  Data content = uniform(random, 2 << 20);
  for (const std::size_t at : {400000, 700000, 1500000})
    std::copy_n(&content[at - 300000], 40000, &content[at]);
  CHECK(size_ratio(round_trip(content), content) < 0.97);
}

TEST_CASE("numbers as text lose nothing to states that are promised and then refused") {
  for (const std::size_t size : {135000, 200000, 500000}) {
    CAPTURE(size);
    Random random(13);
    std::string numbers;
    for (std::size_t level = 2000; numbers.size() < size; level += below(random, 3) - 1)
      numbers += "    " + std::to_string(level + below(random, 30)) + ".0";
    const Data content(numbers.begin(), numbers.end());
    for (const int level : {1, 2, 3}) {
      CAPTURE(level);
      CHECK(size_ratio(round_trip(content, {.level = level}),
                       round_trip(content, {.level = level, .model = Model::lz})) < 1.05);
    }
  }
}

TEST_CASE("cheap literals at the start do not spoil the matches after them") {
  Random random(11);
  const Data table = geometric(random, 0.9, 4000);
  const Data words = text(random, 60000);
  const auto size_of = [](const Data& content) {
    return round_trip(content, with_model(Model::lz)).size();
  };
  CHECK(size_of(join({table, words})) < (size_of(table) + size_of(words)) * 110 / 100);
}
