// Tells UTF-16 from other bytes.
#include <algorithm>
#include <bit>

#include "plan/text/syntax/characters.hpp"
#include "plan/text/syntax/syntax.hpp"

namespace aivf::detail {
namespace {

/// Whole units from the middle of a text.
Bytes middle_of(Bytes text) {
  constexpr std::size_t most_units = 1024;
  const std::size_t units = std::min(text.size() / 2, most_units);
  return text.subspan((text.size() / 2 - units) / 2 * 2, 2 * units);
}

}  // namespace

bool is_big_endian_text(Bytes text) {
  const Bytes sample = middle_of(text);
  int lead = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) lead += sample[i] != 0 ? 0 : i % 2 == 0 ? 1 : -1;
  return lead > 0;
}

bool is_utf16(Bytes text) {
  const Bytes sample = middle_of(text);
  if (std::ranges::count(sample.first(std::min(sample.size(), byte_mask_size)), 0) == 0)
    return false;
  const int rotation = is_big_endian_text(text) ? 8 : 0;
  std::size_t ascii = 0;
  bool has_lines = false;
  for (std::size_t i = 0; i < sample.size(); i += 2) {
    const std::uint16_t unit = std::rotl(load<std::uint16_t>(&sample[i]), rotation);
    if (unit >= 0x80) continue;
    // Small numbers would have other control characters too.
    const bool ends_line = is_line_end(static_cast<std::uint8_t>(unit));
    if (unit < ' ' && unit != '\t' && !ends_line) return false;
    has_lines |= ends_line;
    ascii += 2;
  }
  return has_lines && 3 * ascii > sample.size();
}

}  // namespace aivf::detail
