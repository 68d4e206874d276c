#include <doctest/doctest.h>

#include <cstring>
#include <string>

#include "plan/matches/tree_finder.hpp"
#include "unit/samples.hpp"

using namespace aivf;
using namespace samples;

namespace {

constexpr std::size_t mib = std::size_t{1} << 20;

Data counted_lines(unsigned first, unsigned count, const std::string& suffix) {
  Data lines;
  for (unsigned number = first; number < first + count; ++number)
    for (const char letter : std::to_string(number) + suffix) lines.push_back(letter);
  return lines;
}

}  // namespace

TEST_CASE("distant copies cost almost nothing, whatever they hold") {
  Random random(1);
  const Data once = join({uniform(random, 3 * mib), audio(random, mib + 1), text(random, mib)});
  Data edited = once;
  for (std::size_t at = 0; at < edited.size(); at += 20011) edited[at] ^= 1;
  const std::size_t alone = compress(once).size();
  const Data stream = round_trip(join({once, edited, once}), {.long_matches = true});
  CHECK(inspect(stream).blocks == 1);
  CHECK(stream.size() < alone + alone / 100);
}

TEST_CASE("short repeats scattered in noise are found at every kind of level") {
  Random random(2);
  Data content = uniform(random, mib);
  for (std::size_t at = mib / 2; at + 3000 < content.size(); at += 6000)
    std::copy_n(&content[below(random, mib / 4)], 3000, &content[at]);
  for (const int level : {1, 4, 7})
    CHECK(round_trip(content, {.level = level, .long_matches = true}).size() < mib * 76 / 100);
}

TEST_CASE("a large block needs the scratch memory of a usual one") {
  Random random(3);
  const Data content = audio(random, 24 * mib);
  const Data stream =
      compress(content, {.model = Model::planes2, .block_size = 64 * mib, .states = 1});
  // Scratch memory for all of the block would not fit.
  CHECK(decompress(stream, SIZE_MAX, {.memory_limit = 24 * mib + stream.size() + 20 * mib}) ==
        content);
}

TEST_CASE("the search trees reuse their nodes in a block that is larger than their window") {
  Random random(4);
  const Data gap(16 * mib - 150000);
  const Data words = text(random, 400000);
  const Data content = join({Data(words.begin(), words.begin() + 200000), gap,
                             Data(words.begin() + 200000, words.end())});
  const CompressOptions options{.level = 7, .model = Model::lz, .block_size = 64 * mib};
  CHECK(round_trip(content, options).size() < compress(words, options).size() * 11 / 10);
}

TEST_CASE("every match that the search trees report is true") {
  // Edited copies have long matches on both sides of a difference, and the runs make some
  // searches so slow that others overtake them.
  Random random(5);
  Data content;
  while (content.size() < mib) {
    const std::size_t begin = content.size();
    for (unsigned i = 0; i < 40; ++i) {
      content.insert(content.end(), 24, 'a');
      detail::append_bytes(content, uniform(random, 1 + below(random, 80)));
    }
    detail::append_bytes(content,
                         Data(content.begin() + static_cast<std::ptrdiff_t>(begin), content.end()));
    for (unsigned i = 0; i < 40; ++i) content[begin + below(random, content.size() - begin)] ^= 1;
  }
  const std::size_t end = content.size() - detail::search_margin;
  detail::TreeFinder finder(detail::Isa::portable, 32, 32);
  finder.begin_block(content);
  finder.begin_part(0, end);
  std::size_t false_matches = 0;
  std::size_t long_matches = 0;
  for (std::size_t at = 1; at < end; ++at) {
    for (const auto [length, offset] : finder.matches_at(at)) {
      false_matches += std::memcmp(&content[at], &content[at - offset], length) != 0 ? 1 : 0;
      long_matches += length > 32 ? 1 : 0;
    }
  }
  CHECK(false_matches == 0);
  CHECK(long_matches > content.size() / 10);
}

TEST_CASE("on counters, no level's parse is less regular than the default's") {
  for (const Data& lines :
       {counted_lines(100000, 20000, ",ok,0\n"), counted_lines(1000000, 30000, "\n")}) {
    const std::size_t by_default = round_trip(lines, {.model = Model::lz}).size();
    for (const int level : {6, 9}) {
      CAPTURE(level);
      CHECK(round_trip(lines, {.level = level, .model = Model::lz}).size() <=
            by_default * 102 / 100);
    }
  }
}

TEST_CASE("where literals are cheap, the priced parsers do no worse than the lazy one") {
  Random random(6);
  Data lines;
  while (lines.size() < 300000) {
    for (const std::uint8_t base : draw(random, {3, 2, 2, 3}, 60)) lines.push_back("ACGT"[base]);
    lines.push_back('\n');
    if (below(random, 20) == 0) detail::append_bytes(lines, Data(300, 'N'));
  }
  const std::size_t lazy = round_trip(lines, {.level = 6, .model = Model::lz}).size();
  for (const int level : {7, 9})
    CHECK(round_trip(lines, {.level = level, .model = Model::lz}).size() <= lazy * 101 / 100);
}
