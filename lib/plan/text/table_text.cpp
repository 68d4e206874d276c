#include "plan/text/table_text.hpp"

#include <algorithm>

#include "plan/text/syntax/characters.hpp"

namespace aivf::detail {

void TableText::cut(Isa isa, Cut cut, std::span<const Row> some, const std::uint32_t* from,
                    std::uint32_t* to) const {
  if (cut.delimiter == 0) {
    for (const Row row : some) *to++ = begin_of(cut.next, row);
    return;
  }
  run_with(std::min(isa, Isa::avx2), [=, this] {
    for (std::size_t i = 0; i < some.size(); ++i) {
      const std::uint32_t end = begin_of(cut.next, some[i]) - cut.suffix_size;
      const std::uint8_t* const found = find_byte(cut.delimiter, text + from[i], text + end);
      to[i] =
          std::min(static_cast<std::uint32_t>(found - text + (cut.delimiter == '.' ? 0 : 1)), end);
    }
  });
}

bool TableText::is_constant(std::uint32_t value, std::span<const Row> some) const {
  const std::uint8_t* const first = text + begin_of(value, some[0]);
  const std::uint32_t size = begin_of(value + 1, some[0]) - begin_of(value, some[0]);
  return std::ranges::all_of(some, [&](Row row) {
    const std::uint32_t begin = begin_of(value, row);
    return begin_of(value + 1, row) - begin == size &&
           are_equal(first, text + begin, size - suffix_sizes[value]);
  });
}

}  // namespace aivf::detail
