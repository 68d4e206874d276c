// Rows of text round-trip, in the same bytes for every kernel. The fuzzer's bytes are a row, which
// is repeated with other numbers and now and then spoilt.
#include <random>
#include <string>

#include "fuzz/target.hpp"

namespace aivf::testing {
namespace {

using namespace detail;

/// In the model of a row, 1 stands for a counter, 2 for a random digit, 3 for a number of any
/// length, 4 for a random letter and 5 for the latest such number again.
void append_row(ByteVector& text, Bytes model, std::size_t number, std::mt19937_64& random) {
  std::string latest;
  for (const std::uint8_t byte : model) {
    std::string piece(1, static_cast<char>(byte));
    if (byte == '1') piece = std::to_string(number);
    if (byte == '2') piece = std::to_string(random() % 10);
    if (byte == '3') {
      const std::uint64_t bits = random();
      piece = latest = std::to_string(bits >> bits % 64);
    }
    if (byte == '4') piece[0] = static_cast<char>('a' + random() % 4);
    if (byte == '5') piece = latest;
    text.insert(text.end(), piece.begin(), piece.end());
  }
}

void round_trip(Choices choices) {
  // The lowest level that looks for rows in short content.
  CompressOptions options;
  options.level = 4;
  const std::size_t size = 2048 + 64 * std::size_t{choices.below(256)};
  const unsigned rows_per_fault = 1 + choices.below(256);
  const Bytes model = choices.take(400);
  if (model.empty()) return;
  std::mt19937_64 random(size);
  ByteVector text;
  for (std::size_t number = 0; text.size() < size; ++number) {
    const std::size_t begin = text.size();
    append_row(text, model, number, random);
    if (random() % rows_per_fault != 0 || text.size() == begin) continue;
    const std::size_t place = begin + random() % (text.size() - begin);
    text[place] = choices.empty() ? model[random() % model.size()] : choices.below(256);
  }
  const ByteVector content = exact_copy(text);

  ByteVector first;
  for (const Isa isa : supported_isas()) {
    force_kernel(isa);
    const ByteVector stream = compress(content, options);
    if (first.empty()) first = stream;
    require(stream == first, "all kernels agree");
    require_decodes_to(stream, content);
  }
}

}  // namespace
}  // namespace aivf::testing

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  aivf::testing::round_trip(aivf::testing::Choices({data, size}));
  return 0;
}
