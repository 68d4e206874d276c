// Every public call, with the input that takes it deepest, on the stack that the docs promise.
#include <doctest/doctest.h>
#include <pthread.h>

#include <functional>

#include "aivf/design.hpp"
#include "aivf/reader.hpp"
#include "aivf/shared_code.hpp"
#include "code/definition.hpp"
#include "container/checksum.hpp"
#include "container/format.hpp"
#include "container/item_frame.hpp"
#include "embedding/child.hpp"
#include "hostile/decoding.hpp"
#include "unit/samples.hpp"

using namespace aivf;
using namespace aivf::detail;
using namespace samples;

namespace {

bool holds_on_small_stack(std::function<bool()> condition) {
  return holds_in_child([&] {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    // Some systems have no stack as small as this, and then keep their default.
    pthread_attr_setstacksize(&attributes, is_sanitized ? 1 << 20 : 64 << 10);
    pthread_attr_setguardsize(&attributes, 1 << 20);
    const auto run = [](void* call) {
      return (*static_cast<std::function<bool()>*>(call))() ? call : nullptr;
    };
    pthread_t thread{};
    void* result = nullptr;
    return pthread_create(&thread, &attributes, run, &condition) == 0 &&
           pthread_join(thread, &result) == 0 && result != nullptr;
  });
}

void check_stream_calls(const Data& content, const CompressOptions& options) {
  CHECK(holds_on_small_stack([&] {
    const Data stream = compress(content, options);
    Data streamed(compress_bound(content.size()));
    Compressor compressor(options);
    const std::size_t pushed = compressor.push(content, streamed).produced;
    streamed.resize(pushed + compressor.finish(MutableBytes(streamed).subspan(pushed)).produced);
    Data restored(content_size(stream));
    Decompressor decompressor;
    decompressor.push(stream, restored);
    Data read(content.size());
    return Reader(stream).read(0, read) == content.size() && read == content &&
           decompressor.finish({}).done && streamed == stream && restored == content &&
           testing::recover_all(stream, {}).content == content && decompress(stream) == content &&
           inspect(stream).content_bytes == content.size() &&
           error_of([&] { decompress(Bytes(stream).first(stream.size() - 1)); }) ==
               ErrorKind::truncated;
  }));
}

/// A saved code whose trees each stop at once, so that one symbol passes through all 255.
Data deepest_saved_code() {
  CodeParameters parameters{.shape = ShapeKind::ladder};
  Alphabet& alphabet = parameters.states.emplace_back();
  for (unsigned symbol = 0; symbol < 256; ++symbol) {
    alphabet.push_back({1, static_cast<std::uint8_t>(symbol)});
  }
  Code code(parameters);
  code.store_splits([](unsigned /*type*/, unsigned budget) { return budget - 1; });
  const ByteVector definition = write_definition(code);
  Data saved(saved_code_magic.begin(), saved_code_magic.end());
  saved.push_back(1);
  append_integer(saved, definition.size(), 4);
  append_bytes(saved, definition);
  append_integer(saved, checksum(saved), content_check_size);
  return saved;
}

}  // namespace

TEST_CASE("streams of every level and model need a stack of 64 KiB") {
  Random random(1);
  const Data content = join({text(random, 150000), audio(random, 100000), floats(random, 100000),
                             geometric(random, 0.95, 50000)});
  for (int level = 1; level <= 9; ++level) {
    CAPTURE(level);
    check_stream_calls(content, {.level = level});
  }
  for (const ModelName& model : model_names()) {
    CAPTURE(model.name);
    check_stream_calls(content, {.model = model.model});
  }
}

TEST_CASE("the deepest trees need a stack of 64 KiB") {
  Random random(2);
  const Data skewed = draw(random, {100000, 1}, 300000);
  check_stream_calls(skewed, {.model = Model::bytes, .bits = 12, .solver = Solver::iterative});
  check_stream_calls(skewed, {.model = Model::bytes, .bits = 12, .tunstall = true});
  check_stream_calls(geometric(random, 0.02, 50000),
                     {.model = Model::bytes, .bits = 4, .shape = ShapeKind::ladder});
}

TEST_CASE("shared codes need a stack of 64 KiB") {
  Random random(3);
  const Data content = uniform(random, 5000);
  const auto restores = [&](const SharedCode& code) {
    Data packed(code.encode_bound(content.size()));
    packed.resize(code.encode(content, packed));
    Data restored(content.size());
    code.decode(packed, restored);
    return restored == content && !code.save().empty();
  };
  const Data sample = text(random, 5000);
  const Data saved = deepest_saved_code();
  CHECK(holds_on_small_stack([&] { return restores(SharedCode::train(sample)); }));
  CHECK(holds_on_small_stack([&] { return restores(SharedCode::load(saved)); }));
}

TEST_CASE("dictionaries need a stack of 64 KiB") {
  Random random(6);
  const Data items = text(random, 200 * 100);
  CHECK(holds_on_small_stack([&] {
    Trainer trainer;
    for (std::size_t at = 0; at < items.size(); at += 100)
      trainer.add(Bytes(items).subspan(at, 100));
    const Dictionary dictionary = Dictionary::load(trainer.finish().save());
    const Data item(items.begin(), items.begin() + 100);
    const Data stream = compress(item, {.verify = true, .dictionary = dictionary});
    return begins_item(stream) && decompress(stream, SIZE_MAX, {.dictionary = dictionary}) == item;
  }));
}

TEST_CASE("dictionaries need a stack of 64 KiB") {
  Random random(4);
  const Data item = text(random, 300);
  CHECK(holds_on_small_stack([&] {
    Trainer trainer;
    for (std::size_t size = 200; size < 230; ++size) trainer.add(Bytes(item).last(size));
    const Dictionary dictionary = trainer.finish();
    const Data stream = compress(item, {.dictionary = dictionary});
    return decompress(stream, SIZE_MAX, {.dictionary = dictionary}) == item;
  }));
}

TEST_CASE("designs need a stack of 64 KiB") {
  const auto designs = [](const std::vector<std::uint64_t>& weights, const DesignOptions& options) {
    return holds_on_small_stack(
        [&] { return design(weights, options).dictionary(0).size() == options.size; });
  };
  CHECK(designs({1000000, 1}, {.size = 4096}));
  CHECK(designs(std::vector<std::uint64_t>(600, 1), {.size = 8}));
  CHECK(designs({1000, 2, 1}, {.size = 256, .exact = true}));
  CHECK(designs({6, 3, 1}, {.size = 16, .solver = Solver::ellipsoid}));
  std::vector<std::uint64_t> widest;
  for (std::uint64_t rank = 1; rank <= 4096; ++rank) widest.push_back((1 << 30) / (rank * rank));
  CHECK(designs(widest, {.size = 64}));
}

TEST_CASE("learning a source needs a stack of 64 KiB") {
  Random random(4);
  const Data content = text(random, 50000);
  CHECK(holds_on_small_stack(
      [&] { return design_markov(learn_source(content, 64), {.size = 16}).states.size() > 1; }));
}

TEST_CASE("numbers of many thousand digits need a stack of 64 KiB") {
  // GMP takes about 120 KiB of stack for these.
  Random random(5);
  std::vector<std::string> weights{"9", "1"};
  for (std::string& weight : weights) {
    while (weight.size() < 10000) weight += static_cast<char>('0' + random() % 10);
  }
  const DesignOptions options{.size = 3, .exact = true, .insist = true};
  CHECK(holds_on_small_stack([&] { return design(weights, options).proven_optimal; }));
  CHECK(holds_on_small_stack([&] {
    return !to_dot(design_markov({{weights, {"1", "2"}}}, {.size = 3})).empty();
  }));
}
