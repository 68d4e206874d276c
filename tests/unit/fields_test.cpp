// Text in rows and records: that it is found, survives whatever surrounds or interrupts it, and
// gives way to matches.
#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <string>
#include <utility>

#include "base/cpu.hpp"
#include "samples.hpp"

using namespace aivf;
using namespace samples;

namespace {

using Row = std::function<std::string(std::size_t number, Random& random)>;

std::string rows_of(const Row& row, std::size_t size = 100'000, std::uint64_t seed = 1) {
  Random random(seed);
  std::string text;
  for (std::size_t number = 0; text.size() < size; ++number) text += row(number, random);
  return text;
}

template <class... Values>
std::string printed(const char* format, Values... values) {
  std::string text(200, '\0');
  text.resize(std::snprintf(text.data(), text.size(), format, values...));
  return text;
}

std::string letters(Random& random, std::string_view alphabet, std::size_t size) {
  std::string text;
  while (text.size() < size) text += alphabet[below(random, alphabet.size())];
  return text;
}

std::string replaced(const std::string& text, char old, const std::string& with) {
  std::string result;
  for (const char one : text) result += one == old ? with : std::string(1, one);
  return result;
}

/// Takes each byte for a character.
std::string as_utf16(const std::string& text, bool big_endian) {
  std::string units = big_endian ? "\xfe\xff" : "\xff\xfe";
  for (const char one : text) units += big_endian ? std::string{'\0', one} : std::string{one, '\0'};
  return units;
}

Data data_of(const std::string& text) { return {text.begin(), text.end()}; }

CompressOptions at_level(int level, Model model = Model::automatic) {
  CompressOptions options;
  options.level = level;
  options.model = model;
  return options;
}

double size_of(const std::string& text, const CompressOptions& options = {}) {
  return static_cast<double>(round_trip(data_of(text), options).size());
}

double over_matches(const std::string& text, int level = 3) {
  return size_of(text, at_level(level)) / size_of(text, at_level(level, Model::lz));
}

double share_in_fields(const Data& stream) {
  const StreamInfo info = inspect(stream);
  std::uint64_t bytes = 0;
  for (const ModelInfo& model : info.models)
    bytes += model.name.starts_with("fields") ? model.content_bytes : 0;
  return static_cast<double>(bytes) / static_cast<double>(info.content_bytes);
}

/// Compresses and decodes with every kernel, and returns the one stream that they all write.
Data with_every_kernel(const std::string& text, int level) {
  const char* const chosen = std::getenv("AIVF_KERNEL");
  const std::string before = chosen ? chosen : "";
  Data stream;
  for (const detail::Isa isa : detail::supported_isas()) {
    setenv("AIVF_KERNEL", std::string(detail::isa_name(isa)).c_str(), 1);
    const Data own = round_trip(data_of(text), at_level(level));
    if (stream.empty()) stream = own;
    CHECK(own == stream);
  }
  chosen ? setenv("AIVF_KERNEL", before.c_str(), 1) : unsetenv("AIVF_KERNEL");
  return stream;
}

std::string reading(std::size_t number, Random& random) {
  const std::array places{"north gate", "mill", "lower field", "well"};
  const char* const place = places[below(random, places.size())];
  const std::size_t hundredths = below(random, 900'000);
  return printed("%zu,%s,%zu.%02zu,%zu\n", 7000 + number, place, hundredths / 100, hundredths % 100,
                 below(random, 40));
}

Row read_with(bool repeats_name) {
  return [=](std::size_t number, Random& random) {
    const std::string name =
        printed("run7.%zu lane:2:%zu:%zu", number, 1000 + below(random, 30'000), 1000 + 3 * number);
    const std::string bases = letters(random, "ACGT", 60);
    return "@" + name + "\n" + bases + "\n+" + (repeats_name ? name : "") + "\n" +
           letters(random, "@+JJJJJF", 60) + "\n";
  };
}

/// The same readings in another syntax. A third of them have no count.
Row reading_as(const char* start, const char* count, const char* end) {
  return [=](std::size_t number, Random& random) {
    const std::array places{"north gate", "mill", "lower field", "well"};
    const char* const place = places[below(random, places.size())];
    const std::size_t hundredths = below(random, 900'000);
    const std::size_t tries = below(random, 60);
    return printed(start, 7000 + number, place, hundredths / 100, hundredths % 100) +
           (tries < 40 ? printed(count, tries) : "") + end;
  };
}

const std::array<Row, 6> syntaxes{
    reading_as(R"({"id":%zu,"place":"%s","level":%zu.%02zu)", R"(,"tries":%zu)", "}\n"),
    reading_as(R"({"id":%zu,"place":"%s","level":%zu.%02zu)", R"(,"tries":%zu)", "},"),
    reading_as("  {\r\n    \"id\": %zu,\r\n    \"place\": \"%s\",\r\n    \"level\": %zu.%02zu",
               ",\r\n    \"tries\": %zu", "\r\n  },\r\n"),
    reading_as(R"(<reading id="%zu"><place>%s</place><level>%zu.%02zu</level>)",
               "<tries>%zu</tries>", "</reading>\n"),
    reading_as("(%zu,'%s',%zu.%02zu", ",%zu", "),"),
    reading_as("[%zu] INFO the %s is at %zu.%02zu cm", " after %zu tries", "\n"),
};

/// Exactly so many, so that syntaxes can be compared.
std::string records_of(const Row& row, std::size_t count) {
  Random random(1);
  std::string text;
  for (std::size_t number = 0; number < count; ++number) text += row(number, random);
  return text;
}

}  // namespace

TEST_CASE("counting is next to free at every level") {
  for (const char* format : {"%zu\n", "%zu,ok,0\n", "id-%09zu\r\n"}) {
    const std::string text = rows_of(
        [=](std::size_t number, Random&) { return printed(format, 90'000 + number); }, 150'000);
    for (const int level : {2, 3, 5, 9}) CHECK(size_of(text, at_level(level)) < 400);
  }
}

TEST_CASE("a table costs about the same however it was saved") {
  const std::string table = rows_of(reading, 200'000);
  const double plain = size_of(table);
  CHECK(over_matches(table) < 0.65);

  const auto with_places = [](const std::string& format) {
    return rows_of(
        [=](std::size_t number, Random& random) {
          const std::string row = reading(number, random);
          const std::size_t begin = row.find(',') + 1;
          const std::size_t end = row.find(',', begin);
          const std::string place = row.substr(begin, end - begin);
          return row.substr(0, begin) +
                 (place == "mill" ? printed(format.c_str(), place.c_str()) : place) +
                 row.substr(end);
        },
        200'000);
  };
  std::string ragged = table;
  for (std::size_t at = 5000; at < ragged.size(); at += 9000)
    ragged.insert(ragged.find('\n', at), at % 2000 == 0 ? ",,note" : "\n,\n");
  for (const std::string& saved : {
           "\xef\xbb\xbf" + table,
           replaced(table, '\n', "\r\n"),
           replaced(table, '\n', "\r"),
           as_utf16(table, false),
           as_utf16(replaced(table, ',', "\t"), true) + "!",
           replaced(replaced(table, ',', ";"), '.', ","),
           replaced(table, ',', "\t"),
           '"' + replaced(replaced(table, ',', "\",\""), '\n', "\"\n\""),
           "Readings, by hour\n\n# taken by hand\nnumber,place,level,count\n" + table,
           table.substr(9, table.size() - 20),
           with_places("\"%s, \"\"old\"\"\""),
           with_places("\"%s\nupper, floor\""),
           ragged,
       }) {
    CAPTURE(saved.substr(0, 100));
    CHECK(size_of(saved) < 1.04 * plain);
  }
}

TEST_CASE("records cost about what they tell, in any syntax") {
  constexpr std::size_t count = 8000;
  // The bits of a place, a level, whether there are tries, and those.
  const double least = count * (2 + 19.8 + 0.92 + 5.32 * 2 / 3) / 8;
  for (const Row& row : syntaxes) {
    const std::string text = records_of(row, count);
    CAPTURE(text.substr(0, 100));
    CHECK(static_cast<double>(with_every_kernel(text, 3).size()) < 1.2 * least);
  }
}

TEST_CASE("what interrupts records costs little more than it does by itself") {
  const std::string trace = "Error: it's \"unclosed <\n\tat main(Main.java)\n\tat start\n";
  for (const Row& row : syntaxes) {
    const std::string text = records_of(row, 8000);
    CAPTURE(text.substr(0, 100));
    const double plain = size_of(text);
    for (const std::size_t cut : {3, 14, 25}) CHECK(size_of(text.substr(cut)) < 1.02 * plain);
    std::string broken = text;
    for (std::size_t at = 5000; at < text.size(); at += text.size() / 20) broken.insert(at, trace);
    CHECK(size_of(broken) < 1.07 * plain);
  }
}

TEST_CASE("format 2 has tables but no leads") {
  CompressOptions options;
  options.format = 2;
  const std::string table = rows_of(reading, 200'000);
  const Data stream = round_trip(data_of(table), options);
  CHECK(inspect(stream).models.at(0).name.starts_with("fields in "));
  CHECK(static_cast<double>(stream.size()) < 1.02 * size_of(table));
  // The decoder would refuse a later model.
  for (const Row& row : syntaxes) round_trip(data_of(records_of(row, 4000)), options);
  round_trip(data_of(as_utf16(table, false)), options);
}

TEST_CASE("hexadecimal numbers cost what decimal ones do") {
  const auto size_with = [](const char* format) {
    std::size_t address = 0x7f3a'0000'0000;
    return size_of(records_of(
        [&](std::size_t, Random& random) { return printed(format, address += below(random, 200)); },
        8000));
  };
  const double decimal = size_with("%zu,free\n");
  for (const char* format : {"0x%zx,free\n", "%016zX,free\n", "freed at %zx\n"})
    CHECK(size_with(format) < 1.05 * decimal);
}

TEST_CASE("a border costs little the second time, though it is reversed") {
  Random random(1);
  std::vector<std::string> points;
  for (std::size_t x = 12'000'000, y = 47'000'000; points.size() < 12'000;) {
    x += below(random, 4001) - 2000;
    y += below(random, 4001) - 2000;
    points.push_back(
        printed("[%.6f,%.6f],", static_cast<double>(x) / 1e6, static_cast<double>(y) / 1e6));
  }
  const std::string once = std::accumulate(points.begin(), points.end(), std::string("["));
  const std::string twice = std::accumulate(points.rbegin(), points.rend() - 3000, once + "],[");
  CHECK(size_of(twice) < 1.1 * size_of(once));
}

TEST_CASE("more leads than a part can have") {
  Random random(1);
  const std::string records = records_of(syntaxes[0], 8000);
  std::string keys;
  for (int i = 0; i < 70'000; ++i) keys += '"' + letters(random, "ghijklmnopqrstuv", 6) + "\":1,";
  CompressOptions options = at_level(5);
  CHECK(share_in_fields(round_trip(data_of(records + keys + records), options)) > 0.5);
}

TEST_CASE("tables are found among other content") {
  Random random(1);
  const std::string first = rows_of(reading, 200'000);
  const std::string second = rows_of(read_with(false), 200'000);
  const Data prose = text(random, 90'000);
  const Data archive = join({prose, Data(700), data_of(first), Data(900), data_of(second),
                             uniform(random, 40'000), prose});
  const auto apart =
      size_of(first) + size_of(second) + 40'000 + static_cast<double>(round_trip(prose).size());
  CHECK(static_cast<double>(round_trip(archive).size()) < 1.04 * apart);
}

TEST_CASE("a read's name costs nothing the second time") {
  const std::string once = rows_of(read_with(false), 200'000);
  std::string twice = rows_of(read_with(true), 300'000);
  twice.resize(twice.find(printed("@run7.%zu ", std::size_t(std::ranges::count(once, '\n') / 4))));
  CHECK(over_matches(once) < 0.85);
  CHECK(size_of(twice) < 1.02 * size_of(once));
}

TEST_CASE("intervals cost little more than their lengths") {
  std::size_t end = 1'000'000'000;
  std::size_t count = 0;
  const std::string text = rows_of([&](std::size_t, Random& random) {
    const std::size_t begin = std::exchange(end, end + 1 + below(random, 1 << 15));
    ++count;
    return printed("chr1\t%zu\t%zu\n", begin, end);
  });
  CHECK(size_of(text) < 1.1 * 15 / 8 * static_cast<double>(count));
}

TEST_CASE("very many columns share one model") {
  const Row cell = [](std::size_t number, Random& random) {
    return printed(number % 3000 == 2999 ? "%zu\n" : "%zu,", 100 * below(random, 16));
  };
  const std::string text = rows_of(cell, 200'000);
  CHECK(size_of(text) < 1.06 * 4 / 8 * static_cast<double>(std::ranges::count(text, ',')));
}

TEST_CASE("matches win where whole rows recur") {
  const auto recurring = [](std::size_t distinct) {
    return rows_of(
        [=](std::size_t, Random& random) {
          Random own(below(random, distinct));
          std::string row;
          for (int column = 0; column < 8; ++column) row += printed("%zu,", below(own, 100'000));
          return row + "\n";
        },
        400'000);
  };
  for (const std::string& text :
       {recurring(2500), recurring(300), rows_of(reading) + rows_of(reading)}) {
    CHECK(over_matches(text) <= 1.05);
    CHECK(over_matches(text, 9) <= 1.01);
  }
}

TEST_CASE("any value survives in any column, alike with every kernel") {
  const std::vector<std::string> awkward{"",
                                         " ",
                                         "-",
                                         ".",
                                         "NA",
                                         "\"",
                                         "\"\"",
                                         "\"a,b\"",
                                         "\"a\nb\"",
                                         "\r",
                                         "\n",
                                         "\n\n",
                                         ",",
                                         ",,,",
                                         "0",
                                         "-0",
                                         "+0",
                                         "00",
                                         "007",
                                         "-.5",
                                         "5.",
                                         "1.50",
                                         "1e5",
                                         "1E+05",
                                         "-1.5e-300",
                                         "0x1F",
                                         "9999999999999999",
                                         "10000000000000000",
                                         "18446744073709551616",
                                         "0.00000000000000000001",
                                         std::string(32, '9'),
                                         std::string(33, '9'),
                                         "1234567890123456-1234567890123456",
                                         std::string(16, '-') + "1",
                                         std::string(300, 'x'),
                                         std::string("1\0", 2),
                                         "1\x10\x1f",
                                         "\xff"};
  const std::vector<Row> kinds{
      reading,
      read_with(true),
      [](std::size_t number, Random&) { return printed("%zu\n", 9'999'999'999'999'000 + number); },
      [](std::size_t number, Random& random) {
        const std::size_t begin = 50 * number + below(random, 9);
        return printed("%zu\t%zu\t%.17g\t%zu\r\n", begin, begin + 40,
                       static_cast<double>(below(random, 1 << 30)) / 7e5 - 700, begin);
      },
      [](std::size_t number, Random& random) {
        return printed("%8zu %10.3e \"2024-02-29 %02zu:%02zu\"\n", number,
                       static_cast<double>(below(random, 1 << 30)), number / 60 % 24, number % 60);
      },
      [](std::size_t number, Random& random) {
        const std::size_t depth = below(random, 30);
        return printed(number % 20 == 19 ? "0|1:%zu:%zu\n" : "0|1:%zu:%zu\t", depth,
                       depth * 1000 + below(random, 3000));
      },
  };
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    CAPTURE(kind);
    const Row spoilt = [&](std::size_t number, Random& random) {
      std::string row = kinds[kind](number, random);
      if (below(random, 30) > 0) return row;
      const std::size_t begin = row.find_last_of(",\t: \n", below(random, row.size() - 1)) + 1;
      const std::size_t end = row.find_first_of(",\t: \r\n", begin);
      return row.replace(begin, end - begin, awkward[below(random, awkward.size())]);
    };
    CHECK(share_in_fields(with_every_kernel(rows_of(spoilt, 120'000, kind), 3)) > 0.9);
    with_every_kernel(rows_of(spoilt, 5000, kind), 6);
  }
}

TEST_CASE("a column may change where no sample looks") {
  Random random(2);
  std::string text = rows_of(reading, 200'000);
  // The start of a table is not sampled, and these rows are so short that they are most of all.
  std::string start;
  for (int row = 0; row < 700; ++row) start += letters(random, "abcdefgh\x10", 3) + ",,,\n";
  with_every_kernel(start + text, 3);
  for (const char filler : {'\n', ',', '"', '0', ' '})
    round_trip(data_of(text.substr(0, 99'000) + std::string(9000, filler) + text.substr(99'000)));
}
