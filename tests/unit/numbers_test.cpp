// The steps for numbers and programs: that any content survives them, and that they are found.
#include <doctest/doctest.h>

#include <algorithm>
#include <bit>
#include <cfenv>
#include <cmath>
#include <functional>
#include <string>

#include "base/bytes.hpp"
#include "samples.hpp"
#include "transform/branches/branches.hpp"

using namespace aivf;
using namespace aivf::detail;
using namespace samples;

namespace {

Data array_of(std::size_t count, unsigned width, const std::function<std::uint64_t()>& next) {
  Data array;
  while (count-- > 0) append_integer(array, next(), width);
  return array;
}

Data big_endian(Data array, unsigned width) {
  for (std::size_t at = 0; at + width <= array.size(); at += width)
    std::reverse(&array[at], &array[at] + width);
  return array;
}

std::uint64_t float_bits(double value, unsigned width) {
  return width == 4 ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                    : std::bit_cast<std::uint64_t>(value);
}

/// Steps of -128 to 127, which hold 8 bits each.
struct Walk {
  Random& random;
  std::int64_t position = 0;

  std::int64_t operator()() { return position += static_cast<std::int8_t>(random()); }
};

Data decimals(Random& random, std::size_t count, unsigned width) {
  return array_of(count, width, [&, walk = Walk{random, 500000}]() mutable {
    return float_bits(static_cast<double>(walk()) / 1000, width);
  });
}

/// Checks how the name of the model that takes most of the content begins, and the size, behind
/// headers of odd lengths.
void check_found(const Data& array, const std::string& model, std::size_t most_size,
                 int level = 3) {
  CompressOptions options;
  options.level = level;
  Random random(1);
  for (const std::size_t header : {0, 45, 1023}) {
    CAPTURE(header);
    const Data stream = round_trip(join({uniform(random, header), array, {1}}), options);
    const std::vector<ModelInfo> models = inspect(stream).models;
    const ModelInfo& main = *std::max_element(
        models.begin(), models.end(),
        [](const auto& a, const auto& b) { return a.content_bytes < b.content_bytes; });
    CHECK(main.name.substr(0, model.size()) == model);
    CHECK(stream.size() < most_size + 4 * header);
  }
}

/// Instructions from a small set, among them calls of a few hundred functions.
Data program(Random& random, Machine machine, std::size_t size) {
  const std::uint64_t load = machine == Machine::x86 ? 0x24008948 : 0xf9008948;
  const std::uint64_t sum = machine == Machine::x86 ? 0x01000000 : 0x91000000;
  Data code;
  while (code.size() < size) {
    const std::uint64_t target = 400 * below(random, 1 + below(random, 300));
    if (below(random, 3) > 0) {
      append_integer(code, load + 0x10001 * below(random, 40), 4);
      append_integer(code, sum + (code.end()[-4] * 0x9e3779 & 0xffffff), 4);
    } else if (machine == Machine::x86) {
      append_integer(code, (target - code.size() - 5) << 8 | 0xe8, 5);
    } else {
      append_integer(code, 0x94000000 | ((target - code.size()) >> 2 & 0x3ffffff), 4);
    }
  }
  return code;
}

constexpr std::size_t count = 60000;
/// For a walk. The sign's carry into the next plane and the codes take a little.
constexpr std::size_t walk_size = count * 104 / 100;

}  // namespace

TEST_CASE("three-byte and big-endian elements shrink to their differences") {
  Random random(2);
  for (const unsigned width : {2, 3, 4, 8}) {
    CAPTURE(width);
    const Data array = array_of(count, width, Walk{random, 0x123456789abcdef});
    check_found(array, "", walk_size);
    check_found(big_endian(array, width), "", walk_size);
  }
}

TEST_CASE("records of any size are taken apart") {
  Random random(3);
  for (const std::size_t padding : {0, 6, 21, 243}) {
    CAPTURE(padding);
    const std::size_t records = padding > 100 ? 4000 : 20000;
    const Data constant = uniform(random, padding);
    Walk x{random, 0x7000000};
    Walk time{random, 0x7000000000000};
    Data array;
    for (std::size_t i = 0; i < records; ++i) {
      append_integer(array, x(), 4);
      array.push_back(static_cast<std::uint8_t>(64 * below(random, 2)));
      append_integer(array, time(), 8);
      append_bytes(array, constant);
    }
    // Where a record is nearly all padding, differences of whole records are as good.
    check_found(array, padding > 100 ? "" : "records of " + std::to_string(13 + padding),
                records * 9 / 4 + 30 * padding + 3000);
  }
}

TEST_CASE("a common divisor is taken out, also if a few elements lack it") {
  Random random(4);
  Data array = array_of(
      count, 8, [walk = Walk{random, 1700000000}]() mutable { return walk() * 1000000000 + 7; });
  check_found(array, "multiples64", walk_size);
  for (int i = 0; i < 20; ++i) store(&array[8 * below(random, count)], random());
  check_found(array, "multiples64", walk_size + 1000);
}

TEST_CASE("decimals held as floats shrink as integers do") {
  Random random(5);
  for (const unsigned width : {4, 8}) {
    const Data array = decimals(random, count, width);
    check_found(array, "decimal" + std::to_string(8 * width), walk_size);
    check_found(big_endian(array, width), "decimal" + std::to_string(8 * width) + "be", walk_size);
  }
}

TEST_CASE("columns of decimals that follow each other get a scale each") {
  Random random(14);
  Data array;
  for (const double unit : {100.0, 1.0, 100000.0}) {
    append_bytes(array, array_of(count, 8, [&, walk = Walk{random, 500000}]() mutable {
                   return float_bits(static_cast<double>(walk()) / unit, 8);
                 }));
  }
  check_found(array, "decimal64", 3 * walk_size);
}

TEST_CASE("every kind of float survives among decimals, in every rounding mode") {
  Random random(6);
  for (const unsigned width : {4, 8}) {
    Data array = decimals(random, count, width);
    const std::uint64_t sign = std::uint64_t{1} << (8 * width - 1);
    const std::uint64_t infinite = float_bits(INFINITY, width);
    for (const std::uint64_t odd :
         {std::uint64_t{0}, std::uint64_t{1}, infinite - 1, infinite, infinite + 1, sign - 1,
          float_bits(0x1p51, width), float_bits(500.001, width) + 127,
          float_bits(500.001, width) - 128}) {
      for (const std::uint64_t bits : {odd, odd | sign})
        std::memcpy(&array[width * below(random, count)], &bits, width);
    }
    const Data stream = round_trip(array);
    CHECK(stream.size() < walk_size + 1000);
    for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
      std::fesetround(mode);
      const Data decoded = decompress(stream);
      const Data other_stream = compress(array);
      const int mode_after = std::fegetround();
      std::fesetround(FE_TONEAREST);
      CHECK(mode_after == mode);
      CHECK((decoded == array && decompress(other_stream) == array));
    }
  }
}

TEST_CASE("few distinct values become indexes, in the order of their values") {
  Random random(7);
  for (const unsigned width : {2, 4, 8}) {
    for (const std::int64_t values : {100, 1500}) {
      CAPTURE(width);
      CAPTURE(values);
      // Uneven steps to both sides of zero; each element is one of 16 neighbours of the last.
      const Data array =
          array_of(count, width, [&, rank = std::int64_t{0}]() mutable -> std::uint64_t {
            rank = std::clamp(rank + static_cast<std::int64_t>(below(random, 17)) - 8, -values / 2,
                              values / 2);
            return width == 2 ? rank * 23 + rank * rank % 7
                              : float_bits(std::sinh(static_cast<double>(rank) / 300), width);
          });
      check_found(array, "lookup", count * 55 / 100 + values * width + 500, width == 2 ? 5 : 3);
    }
  }
}

TEST_CASE("a fill value is taken out, in runs of every length") {
  Random random(8);
  Data array;
  Walk walk{random, 0x41000000};
  std::size_t others = 0;
  for (std::size_t run = 0; run < 520; ++run) {
    const std::size_t length = run % 7 == 0 ? run : run % 40;
    append_bytes(array, array_of(length, 4, std::ref(walk)));
    append_bytes(array, array_of(run % 5 == 0 ? run : 1 + run % 3, 4, [] { return 0xf7f684df; }));
    others += length;
  }
  check_found(array, "sparse32", others * 104 / 100 + 2000);
  check_found(big_endian(array, 4), "sparse32", others * 104 / 100 + 2000);
}

TEST_CASE("addresses are restored in any bytes, and alike with every instruction set") {
  Random random(9);
  std::vector<double> weights(256, 0.01);
  for (const unsigned byte : {0x00, 0xff, 0xe8, 0xe9, 0x8b, 0x8d, 0x05, 0x94, 0x90})
    weights[byte] = 1;
  for (const Machine machine : {Machine::x86, Machine::aarch64}) {
    for (const std::size_t size : {1, 5, 6, 7, 64, 4100, 4101, 4102, 20000}) {
      const Data code = draw(random, weights, size);
      const auto origin = static_cast<std::uint32_t>(random());
      Data expected(size);
      convert_branches(Isa::portable, machine, true, origin, code, expected.data());
      if (size > 1000) CHECK((expected != code));
      for (const Isa isa : supported_isas()) {
        Data converted(size);
        Data restored(size);
        convert_branches(isa, machine, true, origin, code, converted.data());
        convert_branches(isa, machine, false, origin, converted, restored.data());
        CHECK((converted == expected && restored == code));
      }
    }
  }
}

TEST_CASE("programs get absolute addresses, and a second copy of one still costs nothing") {
  Random random(10);
  CompressOptions matches;
  matches.model = Model::lz;
  for (const Machine machine : {Machine::x86, Machine::aarch64}) {
    const Data code = program(random, machine, 300000);
    const Data stream = round_trip(code);
    CHECK(inspect(stream).models[0].name == (machine == Machine::x86 ? "x86" : "aarch64"));
    CHECK(stream.size() < round_trip(code, matches).size() * 95 / 100);
    CHECK(round_trip(join({code, Data(512), code})).size() < stream.size() * 115 / 100);
  }
}

TEST_CASE("the choice is close to the best forced model, and no level is worse than a lower one") {
  Random random(13);
  std::uint64_t time = 1700000000000;
  bool is_gap = false;
  std::string lines;
  for (int number = 100000; number < 125000; ++number) lines += std::to_string(number) + ",ok,0\n";
  const std::array contents{
      array_of(32000, 8, [&] { return (is_gap = !is_gap) ? 0 : random(); }),
      array_of(32000, 8, [&] { return time += below(random, 7) == 0 ? below(random, 2000) : 0; }),
      array_of(64000, 4, [&] { return below(random, 1 + below(random, 1 + below(random, 9000))); }),
      Data(lines.begin(), lines.end())};
  // The few bytes of a part's fields would decide about content that shrinks to next to nothing.
  constexpr double slack = 16;
  for (const Data& content : contents) {
    CAPTURE(&content - contents.data());
    auto least = static_cast<double>(content.size());
    for (const int level : {1, 3, 4, 6, 9}) {
      CAPTURE(level);
      CompressOptions options;
      options.level = level;
      const auto size = static_cast<double>(round_trip(content, options).size());
      CHECK(size <= 1.02 * least + slack);
      least = std::min(least, size);
      if (level != 3 && level != 9) continue;
      for (const Model model : {Model::lz, Model::planes4, Model::planes8, Model::delta64}) {
        options.model = model;
        CHECK(size <=
              (level == 3 ? 1.05 : 1.01) * static_cast<double>(compress(content, options).size()));
      }
    }
  }
}

TEST_CASE("a hint finds the filter of a short array, and a wrong one loses no data") {
  Random random(11);
  const Data array = big_endian(array_of(1000, 4, Walk{random, 0x12345678}), 4);
  CompressOptions options;
  options.elements = {4, ElementKind::integer, true};
  const Data stream = round_trip(array, options);
  CHECK(stream.size() < 1200);
  CHECK(inspect(stream).models[0].name == "delta32be stride 1");
  const Data mixed = join({decimals(random, 9000, 8), text(random, 5001), array});
  for (const unsigned size : {1U, 2U, 3U, 5U, 8U, 16U, 256U, 257U, UINT32_MAX}) {
    for (const ElementKind kind : {ElementKind::integer, ElementKind::floating}) {
      options.elements = {size, kind, size % 2 == 0};
      CHECK(round_trip(mixed, options).size() < mixed.size());
    }
  }
}

TEST_CASE("the choice does not depend on what a context has seen") {
  Random random(12);
  const std::array contents{decimals(random, 30000, 8), text(random, 4096), audio(random, 16384),
                            program(random, Machine::x86, 65536), floats(random, 4096)};
  for (const int level : {3, 9}) {
    CompressOptions options;
    options.level = level;
    Compressor reused(options);
    for (const std::size_t i : {0, 1, 2, 3, 4, 2, 0, 4, 1}) {
      Data stream(compress_bound(contents[i].size()));
      stream.resize(reused.compress(contents[i], stream));
      CHECK((stream == compress(contents[i], options)));
    }
  }
}
