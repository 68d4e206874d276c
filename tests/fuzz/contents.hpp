// The fuzzer's bytes as a recipe for content, so that a short input reaches the large paths.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <random>

#include "fuzz/target.hpp"

namespace aivf::testing {

using detail::append_bytes;
using detail::append_integer;

inline void append_skewed(ByteVector& content, std::size_t size, Choices& choices) {
  std::minstd_rand random(choices.below(256));
  const unsigned first = choices.below(256);
  const unsigned symbols = 1 + choices.below(256);
  const unsigned rarity = 1U << choices.below(11);
  for (std::size_t i = 0; i < size; ++i)
    content.push_back(first + (random() % rarity == 0 ? random() % (1 + random() % symbols) : 0));
}

inline void append_samples(ByteVector& content, std::size_t size, Choices& choices) {
  std::minstd_rand random(choices.below(256));
  const unsigned width = 1U << choices.below(4);
  const std::uint64_t step = std::uint64_t{2} << choices.below(30);
  std::vector<std::uint64_t> channels(1 + choices.below(8), random());
  for (std::size_t i = 0; i < size / width; ++i)
    append_integer(content, channels[i % channels.size()] += random() % step - step / 2, width);
}

/// Records whose fields are multiples, decimals or squares, with fill values and strays among them.
inline void append_records(ByteVector& content, std::size_t size, Choices& choices) {
  struct Field {
    unsigned width;
    unsigned kind;
    bool big_endian;
    std::int64_t value;
  };
  std::minstd_rand random(choices.below(256));
  std::vector<Field> fields(1 + (choices.below(40) >> choices.below(6)));
  for (Field& field : fields)
    field = {std::array{1U, 2U, 3U, 4U, 8U}[random() % 5], choices.below(3), random() % 4 == 0, 0};
  const unsigned fill_share = choices.below(4);
  const unsigned stray_rarity = 2U << choices.below(14);
  for (const std::size_t end = content.size() + size; content.size() < end;) {
    for (auto& [width, kind, big_endian, value] : fields) {
      value += static_cast<std::int64_t>(random() % 31) - 15;
      const double decimal = static_cast<double>(value) / 100;
      std::uint64_t bits = kind == 0    ? value * 1001
                           : kind == 1  ? value * value
                           : width == 8 ? std::bit_cast<std::uint64_t>(decimal)
                                        : std::bit_cast<std::uint32_t>(static_cast<float>(decimal));
      if (random() % 4 < fill_share) bits = 0xf7f684df;
      if (random() % stray_rarity == 0) bits = random() * 0x9e3779b97f4a7c15;
      append_integer(content, bits, width);
      if (big_endian) std::reverse(content.end() - width, content.end());
    }
  }
}

inline void append_calls(ByteVector& content, std::size_t size, Choices& choices) {
  std::minstd_rand random(choices.below(256));
  const bool is_x86 = choices.below(2) == 0;
  for (const std::size_t end = content.size() + size; content.size() < end;) {
    const std::uint64_t distance = 64 * (random() % 50) - content.size();
    append_integer(content, (is_x86 ? 0x0100000024408948 : 0x91000000f9408948) + random() % 3, 8);
    if (is_x86) append_integer(content, distance << 8 | 0xe8, 5);
    if (!is_x86) append_integer(content, 0x94000000 | (distance >> 2 & 0x3ffffff), 4);
  }
}

inline void append_matches(ByteVector& content, std::size_t size, Choices& choices) {
  std::minstd_rand random(choices.below(256));
  const std::size_t reach = std::size_t{1} << choices.below(20);
  const std::size_t longest = std::size_t{2} << choices.below(16);
  for (const std::size_t end = content.size() + size; content.size() < end;) {
    content.push_back(static_cast<std::uint8_t>(random()));
    const std::size_t offset = 1 + random() % std::min(reach, content.size());
    for (std::size_t left = std::min(random() % longest, end - content.size()); left > 0; --left)
      content.push_back(content[content.size() - offset]);
  }
}

/// Pieces of up to 2^largest_scale bytes each, until they come to one and a half times that.
inline ByteVector choose_content(Choices& choices, unsigned largest_scale) {
  ByteVector content;
  while (!choices.empty() && content.size() < std::size_t{3} << largest_scale >> 1) {
    const unsigned kind = choices.below(6);
    const std::size_t scale = choices.below(largest_scale + 1);
    const std::size_t size = std::size_t{choices.below(65536)} << scale >> 16;
    if (kind == 0) append_bytes(content, choices.take(size));
    if (kind == 1) append_skewed(content, size, choices);
    if (kind == 2) append_samples(content, size, choices);
    if (kind == 3) append_matches(content, size, choices);
    if (kind == 4) append_records(content, size, choices);
    if (kind == 5) append_calls(content, size, choices);
  }
  return exact_copy(content);
}

}  // namespace aivf::testing
