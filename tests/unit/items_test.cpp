// Dictionaries in the contexts, the reader, the inspector and recovery.
#include <doctest/doctest.h>

#include <string>

#include "aivf/recover.hpp"
#include "hostile/decoding.hpp"
#include "unit/samples.hpp"

using namespace aivf;
using namespace aivf::testing;
using namespace samples;

namespace {

Data item(unsigned number) {
  const std::string text = R"({"id":)" + std::to_string(number * 7919) + R"(,"state":")" +
                           (number % 3 == 0 ? "waiting" : "finished") + R"(","tags":["a","b"]})";
  return {text.begin(), text.end()};
}

Dictionary trained(unsigned first) {
  Trainer trainer;
  for (unsigned i = 0; i < 200; ++i) trainer.add(item(first + i));
  return trainer.finish();
}

const Dictionary& dictionary() {
  static const Dictionary made = trained(0);
  return made;
}

}  // namespace

TEST_CASE("all ways of calling agree on an item") {
  Random random(1);
  Compressor compressor({.verify = true,
                         .on_warning = [](const std::string& message) { FAIL(message); },
                         .dictionary = dictionary()});
  Decompressor decompressor({.dictionary = dictionary()});
  CHECK(2 * compress(item(999), {.dictionary = dictionary()}).size() < compress(item(999)).size());
  const Data unlike = uniform(random, 2000);
  CHECK((compress(unlike, {.dictionary = dictionary()}) == compress(unlike)));
  for (const Data& content :
       {item(999), Data{}, Data{1}, unlike, text(random, 65536), text(random, 65537), item(1000)}) {
    const Data stream = compress(content, {.dictionary = dictionary()});
    CHECK((push_in_pieces(compressor, content, 7, 5).content == stream));
    CHECK(stream.size() <= compress(content).size() + 4);
    CHECK(content_size(stream) == content.size());
    for (const Outcome& outcome : {decode_at_once(decompressor, stream, content.size()),
                                   push_in_pieces(decompressor, stream, 1, 9)}) {
      CHECK((!outcome.error && outcome.content == content));
    }
  }
}

TEST_CASE("a missing or wrong dictionary is named as the cause") {
  const Data stream = compress(item(999), {.dictionary = dictionary()});
  CHECK_FAILS(wrong_dictionary, decompress(stream));
  CHECK_FAILS(wrong_dictionary, decompress(join({stream, stream})));
  CHECK_FAILS(wrong_dictionary, decompress(stream, SIZE_MAX, {.dictionary = trained(5)}));
  Data room(9);
  CHECK_FAILS(wrong_dictionary, Reader(stream).read(0, room));
  CHECK_FAILS(output_too_small,
              Decompressor({.dictionary = dictionary()}).decompress(stream, room));
  CHECK_FAILS(output_too_small, Compressor({.dictionary = dictionary()}).compress(item(9), room));
  CHECK_FAILS(invalid_argument, Compressor({.format = 2, .dictionary = dictionary()}));
  for (std::size_t size = 1; size < stream.size(); ++size)
    CHECK_FAILS(truncated, decompress(Bytes(stream).first(size)));
}

TEST_CASE("items and other streams may be joined") {
  Random random(1);
  const Data large = text(random, 300000);
  const DecompressOptions options{.dictionary = dictionary()};
  const auto packed = [](const Data& data) { return compress(data, {.dictionary = dictionary()}); };
  const Data first = packed(item(1));
  Data streams =
      join({first, packed(item(2)), packed({}), packed(large), Data(9), packed(item(3))});
  const Data content = join({item(1), item(2), large, item(3)});
  CHECK((decompress(streams, SIZE_MAX, options) == content));
  Data read(content.size());
  CHECK((Reader(streams, options).read(0, read) == read.size() && read == content));
  const StreamInfo info = inspect(streams);
  CHECK((info.streams == 5 && info.content_bytes == content.size()));
  CHECK(info.models.at(0).name.starts_with("dictionary "));

  Decompressor single({.single_stream = true, .dictionary = dictionary()});
  CHECK(single.push(streams, read).consumed == first.size());
  CHECK(single.at_end());

  streams[first.size() + 6] ^= 1;
  const Recovered recovered = recover_all(streams, {options});
  CHECK((recovered.content == join({item(1), large, item(3)})));
  CHECK(recovered.losses.size() == 1);
}
