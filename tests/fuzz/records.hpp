// The fuzzer's bytes as the model of a record, which is repeated with other values and now and then
// spoilt.
#pragma once

#include <charconv>
#include <random>
#include <string>
#include <string_view>

#include "fuzz/target.hpp"

namespace aivf::testing {

/// In a model, 1 stands for a counter, 2 for a random digit, 3 for a number of any length, 4 for a
/// random letter, 5 for the latest such number again and 6 for a hexadecimal one. The record may
/// end at a 7. Bytes from 128 on stand for those and for punctuation, so random models have some.
inline void append_record(ByteVector& text, Bytes model, std::size_t number,
                          std::mt19937_64& random) {
  constexpr std::string_view telling = "1122334567,,,\t\t  \n\n\r\"\"'::.-[](<>=@+\\";
  std::string latest;
  for (std::uint8_t byte : model) {
    if (byte >= 128) byte = telling[byte % telling.size()];
    const std::uint64_t bits = byte >= '2' && byte <= '7' ? random() : 0;
    std::string piece(1, static_cast<char>(byte));
    if (byte == '1') piece = std::to_string(number);
    if (byte == '2') piece = std::to_string(bits % 10);
    if (byte == '3') piece = latest = std::to_string(bits >> bits % 64);
    if (byte == '4') piece[0] = static_cast<char>('a' + bits % 4);
    if (byte == '5') piece = latest;
    if (byte == '6') {
      std::array<char, 16> digits;
      piece.assign(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(),
                                                (~number << 8) >> bits % 3 * 24, 16)
                                      .ptr);
    }
    if (byte == '7' && bits % 4 == 0) return;
    text.insert(text.end(), piece.begin(), piece.end());
  }
}

/// At least `size` bytes, unless there are no more choices.
inline ByteVector choose_records(Choices& choices, std::size_t size) {
  const unsigned records_per_fault = 1 + choices.below(256);
  const Bytes model = choices.take(400);
  std::mt19937_64 random(size);
  ByteVector text;
  for (std::size_t number = 0; text.size() < size && number < size && !model.empty(); ++number) {
    const std::size_t begin = text.size();
    append_record(text, model, number, random);
    if (random() % records_per_fault != 0 || text.size() == begin) continue;
    const std::size_t place = begin + random() % (text.size() - begin);
    text[place] = choices.empty() ? model[random() % model.size()] : choices.below(256);
  }
  return exact_copy(text);
}

}  // namespace aivf::testing
