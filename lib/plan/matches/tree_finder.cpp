// Each step down a tree waits for memory, so the searches of several positions take turns. They are
// in different trees, and so do not disturb each other.
#include "plan/matches/tree_finder.hpp"

#include <algorithm>
#include <bit>

namespace aivf::detail {
namespace {

/// The trees take 8 bytes for each position in reach.
constexpr std::size_t largest_window = std::size_t{16} << 20;
constexpr unsigned most_root_bits = 20;
constexpr unsigned most_short_bits = 15;
/// Matches are found for so many positions at a time.
constexpr std::size_t batch_size = 1024;
constexpr unsigned side_by_side = 8;
constexpr std::size_t no_root = SIZE_MAX;
/// A match of three bytes from further away costs more than they do.
constexpr std::size_t short_reach = std::size_t{1} << 14;

}  // namespace

struct TreeFinder::Search {
  std::size_t position;
  std::size_t candidate;
  /// Where the next suffix is to hang that is smaller or larger than this one, and how many bytes
  /// the last such had in common with it.
  std::array<std::uint32_t*, 2> hooks;
  std::array<std::uint32_t, 2> common;
  std::uint32_t longest;
  std::uint32_t limit;
  unsigned steps_left;
  Found* found;
};

std::size_t TreeFinder::memory_for(std::size_t block_size) {
  return sizeof(std::uint32_t) *
         (2 * std::min(block_size, largest_window) + (std::size_t{1} << most_root_bits));
}

void TreeFinder::begin_block(Bytes block) {
  block_ = block;
  window_ = std::min(std::bit_ceil(block.size()), largest_window);
  root_bits_ = table_bits_for(block.size(), most_root_bits);
  short_bits_ = table_bits_for(block.size(), most_short_bits);
  std::fill_n(roots_.reserve(std::size_t{1} << root_bits_), std::size_t{1} << root_bits_, 0);
  std::fill_n(shorts_.reserve(std::size_t{1} << short_bits_), std::size_t{1} << short_bits_, 0);
  children_.reserve(2 * std::min(window_, block.size()));
  found_.reserve(batch_size);
  long_match_end_ = 0;
}

void TreeFinder::remember(std::size_t begin, std::size_t end, std::size_t step) {
  for (; begin < end; begin += batch_size * step)
    insert(begin, std::min(begin + batch_size * step, end), step);
}

void TreeFinder::begin_part(std::size_t begin, std::size_t end) {
  found_end_ = begin;
  part_end_ = end;
}

void TreeFinder::find_from(std::size_t position) {
  // The inside of a long match is found again through its original.
  found_begin_ = std::max(found_end_, position - std::min<std::size_t>(position, long_enough_));
  found_end_ = std::min(found_begin_ + batch_size, part_end_);
  insert(found_begin_, found_end_, 1);
}

[[gnu::always_inline]] inline std::size_t TreeFinder::root_of(std::size_t position) const {
  return Hashed(load<std::uint64_t>(&block_[position]), 4, root_bits_).index;
}

[[gnu::always_inline]] inline void TreeFinder::start(Search& search, std::size_t position,
                                                     std::size_t root, Found& found) {
  const std::uint8_t* here = &block_[position];
  const std::size_t candidate = std::exchange(roots_.data()[root], position);
  __builtin_prefetch(children_of(candidate));
  __builtin_prefetch(&block_[candidate]);
  const auto limit =
      static_cast<std::uint32_t>(std::min<std::size_t>(long_enough_, block_.size() - position));
  search = {position, candidate, {children_of(position), children_of(position) + 1}, {}, 3, limit,
            depth_,   &found};
  const Hashed hashed(load<std::uint64_t>(here), 3, short_bits_);
  const auto offset =
      static_cast<std::uint32_t>(position - std::exchange(shorts_.data()[hashed.index], position));
  found.matches[0] = {3, offset};
  found.count = offset - 1 < short_reach &&
                (load<std::uint32_t>(here) ^ load<std::uint32_t>(here - offset)) << 8 == 0;
}

/// Of a match of at least `length` bytes. Comparing a long one again at each position would take
/// quadratic time.
[[gnu::always_inline]] inline std::uint32_t TreeFinder::full_length(std::size_t position,
                                                                    std::uint32_t length,
                                                                    std::size_t offset) {
  // A search that was overtaken may lie before the long match, with a difference between the two.
  const std::size_t known_end = position + length;
  if (offset == long_match_offset_ && known_end >= long_match_begin_ &&
      known_end <= long_match_end_) {
    return static_cast<std::uint32_t>(long_match_end_ - position);
  }
  length += common_length(block_.data() + known_end, offset, block_.data() + block_.size());
  if (position + length > long_match_end_) {
    long_match_begin_ = position;
    long_match_end_ = position + length;
    long_match_offset_ = static_cast<std::uint32_t>(offset);
  }
  return length;
}

/// Takes one step down. False once the search has ended.
[[gnu::always_inline]] inline bool TreeFinder::advance(Search& search) {
  const std::size_t candidate = search.candidate;
  const std::size_t offset = search.position - candidate;
  if (candidate == 0 || offset >= reach_ || search.steps_left-- == 0) {
    *search.hooks[0] = *search.hooks[1] = 0;
    return false;
  }
  const std::uint8_t* here = &block_[search.position];
  std::uint32_t length = std::min(search.common[0], search.common[1]);
  length += common_length(here + length, offset, here + search.limit);
  Found& found = *search.found;
  // When the list is full, a longer match replaces the last.
  const bool is_longer = length > search.longest;
  const std::size_t place = std::min(found.count, found.matches.size() - 1);
  Match unwanted;
  (is_longer ? found.matches[place] : unwanted) = {length, static_cast<std::uint32_t>(offset)};
  found.count = std::max(found.count, place + is_longer);
  search.longest = std::max(search.longest, length);

  std::uint32_t* children = children_of(candidate);
  if (length == search.limit) {
    *search.hooks[0] = children[0];
    *search.hooks[1] = children[1];
    found.matches[place].length = full_length(search.position, length, offset);
    return false;
  }
  const bool is_larger = *(here + length - offset) > here[length];
  *search.hooks[is_larger] = static_cast<std::uint32_t>(candidate);
  search.hooks[is_larger] = children + !is_larger;
  search.common[is_larger] = length;
  search.candidate = children[!is_larger];
  __builtin_prefetch(children_of(search.candidate));
  __builtin_prefetch(block_.data() + search.candidate +
                     std::min(search.common[0], search.common[1]));
  return true;
}

void TreeFinder::insert(std::size_t begin, std::size_t end, std::size_t step) {
  // The batch's later searches take over the oldest nodes while its earlier ones still run.
  reach_ = end <= window_ ? window_ : window_ - (end - begin);
  run_with(isa_, [&] {
    std::array<Search, side_by_side> searches;
    std::array<std::size_t, side_by_side> roots;
    roots.fill(no_root);
    unsigned active = 0;
    Found* found = found_.data();
    for (std::size_t next = begin; next < end || active > 0;) {
      for (unsigned i = 0; i < active;) {
        if (advance(searches[i])) {
          ++i;
          continue;
        }
        searches[i] = searches[--active];
        roots[i] = roots[active];
        roots[active] = no_root;
      }
      for (; next < end && active < side_by_side; next += step, ++found) {
        if (next + long_enough_ < long_match_end_) {
          found->matches[0] = {static_cast<std::uint32_t>(long_match_end_ - next),
                               long_match_offset_};
          found->count = 1;
          continue;
        }
        const std::size_t root = root_of(next);
        bool is_busy = false;
        for (const std::size_t other : roots) is_busy |= other == root;
        if (is_busy) break;
        __builtin_prefetch(roots_.data() + root_of(next + search_margin / 2));
        roots[active] = root;
        start(searches[active++], next, root, *found);
      }
    }
  });
}

}  // namespace aivf::detail
