#include "samples.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

namespace samples {
namespace {

/// From -1 to 1, most often near 0.
double bell(Random& random) {
  const std::uint64_t bits = random();
  double sum = 0;
  for (unsigned i = 0; i < 4; ++i) sum += static_cast<double>(bits >> (16 * i) & 0xffff);
  return sum / 131070 - 1;
}

template <class Next>
Data elements(std::size_t size, unsigned width, Next next) {
  Data data(size);
  std::uint64_t element = 0;
  for (std::size_t i = 0; i < size; ++i, element >>= 8) {
    if (i % width == 0) element = next();
    data[i] = static_cast<std::uint8_t>(element);
  }
  return data;
}

}  // namespace

Data draw(Random& random, const std::vector<double>& weights, std::size_t size) {
  std::vector<double> sums(weights.size());
  std::partial_sum(weights.begin(), weights.end(), sums.begin());
  return elements(size, 1, [&] {
    const double point = static_cast<double>(random() >> 11) * 0x1p-53 * sums.back();
    return std::upper_bound(sums.begin(), sums.end() - 1, point) - sums.begin();
  });
}

Data uniform(Random& random, std::size_t size) {
  return elements(size, 8, [&] { return random(); });
}

Data geometric(Random& random, double p, std::size_t size) {
  const auto threshold = static_cast<std::uint64_t>(p * 0x1p53);
  return elements(size, 1, [&] {
    unsigned failures = 0;
    while (failures < 255 && random() >> 11 >= threshold) ++failures;
    return failures;
  });
}

Data text(Random& random, std::size_t size) {
  std::vector<Data> words(500);
  for (Data& word : words) {
    word = elements(3 + below(random, 9), 1, [&] { return 'a' + below(random, 26); });
    word.push_back(' ');
  }
  Data data;
  while (data.size() < size) {
    for (const std::uint8_t letter : words[below(random, 1 + below(random, words.size()))])
      data.push_back(letter);
  }
  data.resize(size);
  return data;
}

Data audio(Random& random, std::size_t size) {
  std::array<double, 2> channels{9000, -9000};
  return elements(size, 2, [&] {
    channels = {channels[1], channels[0] + 60 * bell(random)};
    return static_cast<std::uint64_t>(std::llround(channels[1]));
  });
}

Data floats(Random& random, std::size_t size) {
  return elements(size, 4, [&] {
    return std::bit_cast<std::uint32_t>(static_cast<float>(bell(random) / 3 + bell(random) / 7919));
  });
}

Data image(Random& random, std::size_t width, std::size_t size) {
  Data data(size, 128);
  for (std::size_t i = 1; i < width; ++i)
    data[i] = static_cast<std::uint8_t>(data[i - 1] + std::lround(40 * bell(random)));
  for (std::size_t i = width; i < size; ++i)
    data[i] = static_cast<std::uint8_t>(data[i - width] + std::lround(6 * bell(random)));
  return data;
}

Data join(std::initializer_list<Data> pieces) {
  Data data;
  for (const Data& piece : pieces) data.insert(data.end(), piece.begin(), piece.end());
  return data;
}

double entropy(aivf::Bytes bytes) {
  std::array<double, 256> counts{};
  for (const std::uint8_t byte : bytes) ++counts[byte];
  double bits = 0;
  for (const double count : counts)
    bits += count > 0 ? count * std::log2(static_cast<double>(bytes.size()) / count) : 0;
  return bits / 8;
}

aivf::StreamInfo inspect(aivf::Bytes stream) {
  aivf::Inspector inspector;
  inspector.push(stream);
  return inspector.finish();
}

Data round_trip(const Data& content, const aivf::CompressOptions& options) {
  aivf::CompressOptions strict = options;
  strict.on_warning = [](const std::string& message) { FAIL_CHECK(message); };
  Data stream = aivf::compress(content, strict);
  CHECK(stream.size() <= aivf::compress_bound(content.size()));
  CHECK((aivf::decompress(stream) == content));
  return stream;
}

}  // namespace samples
