// Any samples are either refused, or give a dictionary that keeps its limits and codes them.
#include <random>

#include "fuzz/target.hpp"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace aivf::testing;
  Choices choices({data, size});
  const aivf::TrainOptions options{.size = std::size_t{4096} << choices.below(3),
                                   .states = choices.below(9)};
  const unsigned count = choices.below(64);
  const unsigned most_pieces = 1U << choices.below(7);
  std::vector<aivf::Bytes> pieces{{}};
  while (!choices.empty()) pieces.push_back(choices.take(1 + choices.below(24)));

  std::minstd_rand random(count);
  std::vector<ByteVector> items(count);
  aivf::Trainer trainer(options);
  for (ByteVector& item : items) {
    for (unsigned i = random() % most_pieces + 1; i > 0; --i)
      aivf::detail::append_bytes(item, pieces[random() % pieces.size()]);
    trainer.add(item);
  }
  aivf::CompressOptions with = strict_options();
  if (const auto error = error_of([&] { with.dictionary = trainer.finish(); })) {
    require(error == aivf::ErrorKind::invalid_argument, "only the samples can be at fault");
    return 0;
  }
  const aivf::DictionaryInfo info = with.dictionary->info();
  require(info.size <= options.size && (options.states == 0 || info.states <= options.states),
          "the limits hold");
  for (const ByteVector& item : items) {
    require(aivf::decompress(aivf::compress(item, with), SIZE_MAX,
                             {.dictionary = with.dictionary}) == item,
            "an item comes back");
  }
  return 0;
}
