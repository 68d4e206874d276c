// Any dictionary that loads can encode any item, and decodes any frame safely.
#include <random>

#include "container/checksum.hpp"
#include "dictionary/item_decoder.hpp"
#include "dictionary/loaded.hpp"
#include "fuzz/target.hpp"
#include "train/item_encoder.hpp"

namespace aivf::testing {
namespace {

using namespace detail;

/// With its size and hash put right, so that the fuzzer gets past them.
ByteVector mended(Bytes input) {
  constexpr std::size_t front_size = 9;
  constexpr std::size_t hash_size = 8;
  ByteVector saved = exact_copy(input);
  if (saved.size() < front_size + hash_size) return saved;
  const std::size_t end = saved.size() - hash_size;
  store(&saved[front_size - 4], static_cast<std::uint32_t>(end - front_size));
  store(&saved[end], checksum(Bytes(saved).first(end)));
  return saved;
}

ByteVector item_of(const Phrases& phrases, std::minstd_rand& random) {
  ByteVector item;
  for (unsigned tokens = random() % (1U << random() % 10); tokens > 0; --tokens) {
    if (item.empty() || random() % 4 > 0) {
      append_bytes(item, phrases[random() % phrases.size()]);
      continue;
    }
    const std::size_t distance = 1 + random() % item.size();
    for (unsigned i = random() % 80; i > 0; --i) item.push_back(item[item.size() - distance]);
  }
  return exact_copy(item);
}

void exercise(const Dictionary& dictionary, std::minstd_rand& random) {
  const std::vector<Isa> isas = supported_isas();
  for (unsigned round = 0; round < 12; ++round) {
    const ByteVector item = item_of(LoadedDictionary::of(dictionary).vocabulary.phrases, random);
    // Each context is new, so that its memory is no larger than it has to be.
    const ByteVector frame =
        exact_copy(ItemEncoder(isas[random() % isas.size()], dictionary).encode(item, true).frame);
    if (frame.empty()) continue;
    Bytes rest = frame;
    ItemHead head = read_item_head(rest).value();
    ByteVector body = exact_copy(rest);
    const auto decoded = [&] {
      return exact_copy(
          ItemDecoder().decode(isas[random() % isas.size()], dictionary, head, body.data()));
    };
    require(body.size() == head.body_size() && decoded() == item, "a frame decodes to its item");

    head.checksum.reset();
    for (unsigned i = 0; i < 8 && !body.empty(); ++i) {
      body[random() % body.size()] = static_cast<std::uint8_t>(random());
      if (random() % 4 == 0) head.content_size = random() % (max_item_size + 1) >> random() % 16;
      if (random() % 4 == 0) head.codewords = random() % body.size();
      head.raw_bytes = body.size() - head.codewords;
      const auto error = error_of(
          [&] { require(decoded().size() == head.content_size, "the size is as stated"); });
      require(!error || error == ErrorKind::corrupt, "damage is called corrupt");
    }
  }
}

}  // namespace
}  // namespace aivf::testing

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace aivf::testing;
  std::optional<aivf::Dictionary> dictionary;
  if (error_of([&] { dictionary = aivf::Dictionary::load(mended({data, size})); })) return 0;
  std::minstd_rand random(dictionary->id());
  exercise(*dictionary, random);
  return 0;
}
