#include "plan/numbers/mappings.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/fast_log.hpp"
#include "plan/estimate/sample.hpp"
#include "plan/numbers/scale_search.hpp"
#include "plan/numbers/table_maker.hpp"

namespace aivf::detail {
namespace {

/// No mapping repays its search on fewer elements.
constexpr std::size_t least_elements = 400;

/// A value fills gaps if one element in this many has it, and its neighbours are so much rarer. A
/// value that is merely the commonest is coded well as it is.
constexpr std::size_t elements_per_fill = 10;
constexpr unsigned fills_per_neighbour = 16;

/// Where values are dense, a sample has two pairs of neighbours for each pair of equals. A table
/// gains only if it has far fewer.
constexpr float most_neighbours_per_twin = 0.5F;

/// How often each value occurs in a sample.
class Census {
 public:
  explicit Census(std::span<const std::uint64_t> words)
      : entries_(std::bit_ceil(2 * words.size())), shift_(64 - floor_log2(entries_.size())) {
    for (const std::uint64_t word : words) {
      Entry& entry = entries_[place_of(word)];
      entry.value = word;
      if (entry.count++ == 0) distinct.push_back(word);
    }
  }

  [[nodiscard]] unsigned count(std::uint64_t value) const {
    return entries_[place_of(value)].count;
  }

  std::vector<std::uint64_t> distinct;

 private:
  struct Entry {
    std::uint64_t value = 0;
    unsigned count = 0;
  };

  [[nodiscard]] std::size_t place_of(std::uint64_t value) const {
    std::size_t place = hash_of_value(value) >> shift_;
    while (entries_[place].count > 0 && entries_[place].value != value)
      place = (place + 1) & (entries_.size() - 1);
    return place;
  }

  std::vector<Entry> entries_;
  unsigned shift_;
};

/// By the birthday paradox, about twice the root of `count` shows whether the values are few.
std::vector<std::uint64_t> scattered_words(ElementFormat format, Bytes array, std::size_t count) {
  std::vector<std::uint64_t> words(std::size_t{2} << std::min(floor_log2(count), 18U) / 2);
  const std::size_t share = count / words.size();
  // In an order in which any first few are spread out too.
  constexpr std::size_t odd_step = 157;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::size_t begin = (i * odd_step & (words.size() - 1)) * count / words.size();
    words[i] = load_word(format, &array[(begin + uneven_place(begin, share)) * format.width]);
  }
  return words;
}

}  // namespace

std::vector<std::pair<std::size_t, Scale>> cut_by_scale(Isa isa, const Scale& usual,
                                                        ElementKind kind, Bytes array) {
  const std::size_t chunk_size = std::size_t{4096} * usual.format.width;
  const std::size_t window_size = chunk_size / 64;
  const auto scale_of = [&](Bytes piece) {
    const std::vector<std::uint64_t> words =
        scattered_words(usual.format, piece, piece.size() / usual.format.width);
    return find_scale(isa, usual.format, kind,
                      std::span(words).first(std::min(words.size(), most_scale_words)));
  };
  // A chunk may lack the last digit by chance, so only two in a row begin a new piece.
  const auto is_same = [](const Scale& a, const Scale& b) { return a.places == b.places; };
  std::vector<std::pair<std::size_t, Scale>> pieces;
  std::size_t begin = 0;
  std::optional<Scale> current;
  std::optional<Scale> last;
  for (std::size_t at = 0; usual.places && at + chunk_size <= array.size(); at += chunk_size) {
    const std::optional<Scale> scale = scale_of(array.subspan(at, chunk_size));
    if (scale && last && is_same(*scale, *last)) {
      if (current && !is_same(*scale, *current)) {
        // The border lies in one of the two chunks before this one.
        std::size_t border = at;
        for (std::size_t step = chunk_size; step >= window_size; step /= 2) {
          const std::optional<Scale> there = scale_of(array.subspan(border - step, window_size));
          if (!there || !is_same(*there, *current)) border -= step;
        }
        const Bytes piece = array.subspan(begin, border - begin);
        pieces.emplace_back(piece.size(), scale_of(piece).value_or(*current));
        begin += piece.size();
      }
      current = scale;
    }
    last = scale;
  }
  pieces.emplace_back(array.size() - begin,
                      begin == 0 ? usual : scale_of(array.subspan(begin)).value_or(*current));
  return pieces;
}

Mappings find_mappings(Isa isa, ElementFormat format, ElementKind kind, Bytes array) {
  const std::size_t count = array.size() / format.width;
  if (format.width == 1 || count < least_elements) return {};
  const std::vector<std::uint64_t> words = scattered_words(format, array, count);
  const Census census(words);
  if (census.distinct.size() == 1) return {};
  Mappings found;
  found.scale = find_scale(isa, format, kind,
                           std::span(words).first(std::min(words.size(), most_scale_words)));
  if (census.distinct.size() == words.size()) return found;

  std::uint64_t changing_bits = 0;
  for (const std::uint64_t value : census.distinct) changing_bits |= value ^ words[0];
  const std::uint64_t step = changing_bits & (0 - changing_bits);
  const std::uint64_t mask = UINT64_MAX >> format.spare_bits();
  std::uint64_t commonest = 0;
  unsigned most = 0;
  float singles = 0;
  float doubles = 0;
  float twins = 0;
  float neighbours = 0;
  float bits = 0;
  const auto sampled = static_cast<float>(words.size());
  for (const std::uint64_t value : census.distinct) {
    const unsigned times = census.count(value);
    if (times > most) commonest = value;
    most = std::max(most, times);
    bits += times > 1 ? as_float(times) * fast_log2(sampled / as_float(times)) : 0;
    singles += times == 1 ? 1 : 0;
    doubles += times == 2 ? 1 : 0;
    twins += times > 1 ? 1 : 0;
    neighbours += census.count((value + step) & mask) > 0 ? 1 : 0;
  }
  const unsigned beside =
      census.count((commonest + step) & mask) + census.count((commonest - step) & mask);
  if (most * elements_per_fill >= words.size() && most >= beside * fills_per_neighbour)
    found.fill = commonest;
  // Chao's estimate of how many values there are in all.
  const float values =
      static_cast<float>(census.distinct.size()) + singles * singles / (2 * doubles + 1);
  if (values > static_cast<float>(most_values_for(count)) ||
      neighbours > most_neighbours_per_twin * twins) {
    return found;
  }
  bits += singles * fast_log2(values * sampled / (singles + 1));
  found.index_bits =
      bits / sampled / as_float(format.width) + 8 * values / static_cast<float>(count);
  return found;
}

}  // namespace aivf::detail
