// A match finder with a binary search tree of suffixes for each hash of four bytes. A new position
// becomes its tree's root, so the way down meets the nearest match of each length.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.hpp"
#include "plan/matches/search.hpp"

namespace aivf::detail {

class TreeFinder {
 public:
  /// A search visits at most `depth` suffixes, and ends with a match that is `long_enough`.
  TreeFinder(Isa isa, unsigned depth, std::uint32_t long_enough)
      : isa_(isa), depth_(depth), long_enough_(long_enough) {}

  static std::size_t memory_for(std::size_t block_size);

  void begin_block(Bytes block);
  void remember(std::size_t begin, std::size_t end, std::size_t step);
  /// Nothing from `end` on will be asked for, until this is called again.
  void begin_part(std::size_t begin, std::size_t end);

  /// By rising length and offset; they may run past the part. Positions must not fall.
  [[gnu::always_inline]] std::span<const Match> matches_at(std::size_t position) {
    if (position >= found_end_) find_from(position);
    const Found& found = found_.data()[position - found_begin_];
    return {found.matches.data(), found.count};
  }

 private:
  struct Found {
    std::array<Match, 15> matches;
    std::size_t count;
  };
  struct Search;

  void find_from(std::size_t position);
  void insert(std::size_t begin, std::size_t end, std::size_t step);
  void start(Search& search, std::size_t position, std::size_t root, Found& found);
  bool advance(Search& search);
  std::uint32_t full_length(std::size_t position, std::uint32_t length, std::size_t offset);
  [[nodiscard]] std::size_t root_of(std::size_t position) const;
  [[nodiscard]] std::uint32_t* children_of(std::size_t position) const {
    return children_.data() + 2 * (position & (window_ - 1));
  }

  Isa isa_;
  unsigned depth_;
  std::uint32_t long_enough_;
  Bytes block_;
  std::size_t window_ = 0;
  std::size_t reach_ = 0;
  unsigned root_bits_ = 0;
  unsigned short_bits_ = 0;
  BufferOf<std::uint32_t> roots_;
  BufferOf<std::uint32_t> children_;  ///< The smaller and the larger; 0 for none.
  BufferOf<std::uint32_t> shorts_;    ///< The latest position for each hash of three bytes.
  BufferOf<Found> found_;
  std::size_t found_begin_ = 0;
  std::size_t found_end_ = 0;
  std::size_t part_end_ = 0;
  std::size_t long_match_begin_ = 0;  ///< Of the one that reaches furthest so far.
  std::size_t long_match_end_ = 0;
  std::uint32_t long_match_offset_ = 0;
};

}  // namespace aivf::detail
