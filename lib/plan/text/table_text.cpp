#include "plan/text/table_text.hpp"

#include <algorithm>

#include "plan/text/columns/value_set.hpp"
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
      to[i] = std::min(static_cast<std::uint32_t>(found - text + 1), end);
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

bool TableText::has_recurring_rows() const {
  // Rows are picked by their last bytes, so that both of two equal ones are.
  constexpr unsigned rarity_bits = 5;
  ValueSet distinct;
  std::size_t picked = 0;
  for (const Row row : rows) {
    const Bytes own(text + begins[row.first], text + row.end);
    if (own.size() < sizeof(std::uint64_t)) continue;
    const auto last = load<std::uint64_t>(own.last(sizeof(std::uint64_t)).data());
    if (last * 0x9e3779b97f4a7c15 >> (64 - rarity_bits) != 0) continue;
    // They are to be listed as lines.
    if (std::ranges::any_of(own, is_line_end)) return false;
    distinct.insert(own);
    ++picked;
  }
  return 5 * distinct.size() < 4 * picked;
}

}  // namespace aivf::detail
