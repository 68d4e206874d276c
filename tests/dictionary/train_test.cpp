// What the trainer and its dictionaries promise.
#include <doctest/doctest.h>

#include <set>
#include <string>
#include <thread>

#include "hostile/decoding.hpp"
#include "train/item_sample.hpp"
#include "train/phrase_finder.hpp"
#include "unit/samples.hpp"

using namespace aivf;
using namespace aivf::testing;
using namespace samples;

namespace {

Data message(unsigned number) {
  Random random(number);
  std::string line = "GET /api/v2/users/" + std::to_string(below(random, 100000)) + "?q=";
  for (std::size_t words = 1 + below(random, 8); words > 0; --words) {
    Random word(below(random, 1 + below(random, 600)));
    for (std::size_t size = 3 + below(word, 9); size > 0; --size)
      line += static_cast<char>('a' + below(word, 26));
    line += '+';
  }
  line += " HTTP/1.1\r\nHost: example.org\r\n";
  return {line.begin(), line.end()};
}

Dictionary train(const TrainOptions& options = {}, unsigned count = 600) {
  Trainer trainer(options);
  for (unsigned number = 0; number < count; ++number) trainer.add(message(number));
  return trainer.finish();
}

const Dictionary& usual() {
  static const Dictionary made = train();
  return made;
}

/// Of items that no training sees.
double mean_size_with(const Dictionary& dictionary) {
  constexpr unsigned count = 300;
  Compressor compressor({.dictionary = dictionary});
  Data room(1000);
  double total = 0;
  for (unsigned i = 0; i < count; ++i) total += compressor.compress(message(9000 + i), room);
  return total / count;
}

}  // namespace

TEST_CASE("a dictionary and its frames are the same on every CPU") {
  const Data stream = compress(message(9000), {.dictionary = usual()});
  force_kernel(detail::Isa::portable);
  CHECK((train().save() == usual().save()));
  CHECK((compress(message(9000), {.dictionary = Dictionary::load(usual().save())}) == stream));
  CHECK((decompress(stream, SIZE_MAX, {.dictionary = usual()}) == message(9000)));
  unsetenv("AIVF_KERNEL");
}

TEST_CASE("the held-back items foretell the size of new ones") {
  const DictionaryInfo info = usual().info();
  CHECK((info.samples == 600 && info.held_back_items == 75));
  CHECK(mean_size_with(usual()) == doctest::Approx(info.bytes_with / 75.0).epsilon(0.12));
  CHECK(2 * info.bytes_with < info.bytes_without);
  CHECK(info.expected_length <= info.upper_bound);
  CHECK(info.expected_length == doctest::Approx(info.upper_bound).epsilon(1e-8));
}

TEST_CASE("the size and the states are limits") {
  const Dictionary small = train({.size = 4096}, 2000);
  CHECK(small.save().size() <= 4096);
  CHECK(usual().save().size() > 4096);
  const Dictionary plain = train({.states = 1});
  CHECK(plain.info().states == 1);
  CHECK(mean_size_with(plain) > mean_size_with(usual()));
  CHECK_FAILS(invalid_argument, Trainer({.size = 4095}));
  CHECK_FAILS(invalid_argument, Trainer({.states = 65}));
}

TEST_CASE("the ellipsoid method reaches the same optimum") {
  const DictionaryInfo slow =
      train({.size = 4096, .solver = Solver::ellipsoid, .states = 2}, 40).info();
  const DictionaryInfo quick =
      train({.size = 4096, .solver = Solver::iterative, .states = 2}, 40).info();
  CHECK((slow.solver == Solver::ellipsoid && quick.solver == Solver::iterative));
  CHECK(slow.expected_length == doctest::Approx(quick.expected_length).epsilon(1e-8));
}

TEST_CASE("too few or too unlike samples are refused, and more may be added") {
  Random random(1);
  Trainer trainer;
  for (unsigned i = 0; i < 20; ++i) trainer.add({});
  for (unsigned i = 0; i < 7; ++i) trainer.add(message(0));
  CHECK_THROWS_WITH_AS((void)trainer.finish(), doctest::Contains("too few samples"), Error);
  trainer.add(message(0));
  CHECK(trainer.finish().info().samples == 28);
  Trainer of_noise;
  for (unsigned i = 0; i < 50; ++i) of_noise.add(uniform(random, 100));
  CHECK_THROWS_WITH_AS((void)of_noise.finish(), doctest::Contains("too unlike"), Error);
}

TEST_CASE("progress rises to 1, and can stop the training") {
  std::vector<double> shares;
  (void)train({.progress = [&](double share) { return shares.push_back(share), true; }}, 30);
  CHECK((std::ranges::is_sorted(shares) && shares.size() > 20 && shares.back() == 1));
  for (const double limit : {0.0, 0.4, 0.9})
    CHECK_FAILS(cancelled, train({.progress = [=](double share) { return share < limit; }}, 30));
}

TEST_CASE("the sample is even and bounded") {
  constexpr std::size_t count = 4000;
  detail::ItemSample sample;
  for (std::size_t i = 0; i < count; ++i) sample.add(Data(10000, i < count / 2 ? 0 : 1));
  const std::vector<Bytes> items = sample.items();
  CHECK(items.size() * 10000 <= detail::ItemSample::room);
  CHECK(items.size() * 10000 > detail::ItemSample::room * 3 / 4);
  const auto early = std::ranges::count_if(items, [](Bytes item) { return item.back() == 0; });
  CHECK(2.0 * early == doctest::Approx(items.size()).epsilon(0.1));
}

TEST_CASE("the finder nearly always gives the longest phrase, and never a wrong one") {
  Random random(1);
  Data content = geometric(random, 0.6, 3000);
  std::set<Data> known;
  for (unsigned byte = 0; byte < 256; ++byte) known.insert({static_cast<std::uint8_t>(byte)});
  for (unsigned i = 0; i < 3000; ++i) {
    const auto start = content.begin() + below(random, 2700);
    known.emplace(start, start + 1 + below(random, i % 9 == 0 ? 255 : 20));
  }
  detail::Phrases phrases;
  for (const Data& phrase : known) phrases.add(phrase);
  const detail::PhraseFinder finder(phrases);
  content.resize(3000 + detail::compared_bytes);
  unsigned missed = 0;
  for (std::size_t at = 0; at < 3000; ++at) {
    const auto [number, size] = finder.find(&content[at], 3000 - at);
    REQUIRE((at + size <= 3000 && std::ranges::equal(phrases[number], Bytes(&content[at], size))));
    Data longest(&content[at], &content[std::min<std::size_t>(at + 255, 3000)]);
    while (!known.contains(longest)) longest.pop_back();
    missed += size < longest.size() ? 1 : 0;
  }
  CHECK(missed <= 3000 / 200);
}

TEST_CASE("an unlike item is at most a few bytes larger than without the dictionary") {
  Random random(1);
  for (const std::size_t size : {1, 20, 200, 2000, 8000, 65536, 70000}) {
    for (const Data& item :
         {uniform(random, size), geometric(random, 0.5, size), text(random, size),
          audio(random, size), floats(random, size), Data(size, 7)}) {
      const Data stream = compress(item, {.dictionary = usual()});
      CHECK(stream.size() <= compress(item).size() + 4);
      CHECK((decompress(stream, SIZE_MAX, {.dictionary = usual()}) == item));
    }
  }
}

TEST_CASE("no damage to a frame gives wrong bytes") {
  const Data item = join({message(9000), message(9001), message(9002)});
  const Data stream = compress(item, {.dictionary = usual()});
  Decompressor decompressor({.dictionary = usual()});
  for (std::size_t bit = 0; bit < 8 * stream.size(); ++bit) {
    Data damaged = stream;
    damaged[bit / 8] ^= 1 << bit % 8;
    const Outcome outcome = decode_at_once(decompressor, damaged, 70000);
    CHECK((outcome.error ? outcome.error != ErrorKind::wrong_dictionary : outcome.content == item));
  }
}

TEST_CASE("one dictionary serves many threads at once") {
  const Dictionary fresh = Dictionary::load(usual().save());
  std::array<Data, 4> results;
  std::vector<std::thread> threads;
  for (unsigned i = 0; i < results.size(); ++i) {
    threads.emplace_back([&, i] {
      results[i] =
          decompress(compress(message(i), {.dictionary = fresh}), SIZE_MAX, {.dictionary = fresh});
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (unsigned i = 0; i < results.size(); ++i) CHECK((results[i] == message(i)));
}
