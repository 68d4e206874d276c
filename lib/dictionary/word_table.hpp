// From an item's codewords to its symbols.
//
// The kernels of streams need each slice's count of symbols, and long slices to repay their set-up.
// An item has some dozens of codewords.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "code/code.hpp"
#include "container/item_frame.hpp"

namespace aivf::detail {

/// Each look-up waits for the one before, so a longer item is read in several lanes, for the price
/// of a byte that names the tree in which each further one begins.
constexpr unsigned max_lanes = 4;
constexpr unsigned lanes_for(std::size_t codewords) {
  return codewords < 48 ? 1 : codewords < 112 ? 2 : max_lanes;
}

class WordTable {
 public:
  explicit WordTable(const Code& code);

  [[nodiscard]] unsigned next_tree(unsigned tree, std::uint8_t codeword) const {
    return next_trees_[tree << 8 | codeword];
  }

  /// The room that read() needs.
  [[nodiscard]] std::size_t room_for(std::size_t codewords) const {
    return codewords * longest_word_ + max_lanes * copy_step;
  }

  /// Returns the symbols of each lane, which lie in `room`. `first_trees` are those of all lanes
  /// but the first.
  template <unsigned lanes>
  std::array<Bytes, lanes> read(Bytes codewords, const std::uint8_t* first_trees,
                                std::uint8_t* room) const {
    const std::uint32_t* const words = words_.data();
    const std::uint8_t* const next_trees = next_trees_.data();
    const std::size_t share = codewords.size() / lanes;
    const std::size_t lane_room = share * longest_word_ + copy_step;
    std::array<std::size_t, lanes> trees{};
    std::array<std::uint8_t*, lanes> ends{room};
    for (unsigned lane = 1; lane < lanes; ++lane) {
      trees[lane] = first_trees[lane - 1];
      if (trees[lane] >= tree_count_) throw_corrupt("an item names a tree that the code lacks");
      ends[lane] = room + lane * lane_room;
    }
    const auto step = [&](unsigned lane, std::size_t i) {
      const std::size_t index = trees[lane] << 8 | codewords[lane * share + i];
      const std::uint32_t word = words[index];
      const std::size_t size = word >> size_shift;
      trees[lane] = next_trees[index];
      store(ends[lane], word);
      if (size > short_word) [[unlikely]] {
        const std::uint8_t* from = &long_words_[word % (1U << size_shift)];
        for (std::size_t at = 0; at < size; at += copy_step)
          std::memcpy(ends[lane] + at, from + at, copy_step);
      }
      ends[lane] += size;
    };
    for (std::size_t i = 0; i < share; ++i) {
#pragma GCC unroll 4
      for (unsigned lane = 0; lane < lanes; ++lane) step(lane, i);
    }
    for (std::size_t i = 0; i < codewords.size() % lanes; ++i) step(lanes - 1, share + i);
    std::array<Bytes, lanes> symbols;
    for (unsigned lane = 0; lane < lanes; ++lane)
      symbols[lane] = {room + lane * lane_room, ends[lane]};
    return symbols;
  }

 private:
  /// A word's entry has its size in the top byte, above its symbols or their place in
  /// `long_words_`.
  static constexpr std::size_t short_word = 3;
  static constexpr unsigned size_shift = 24;
  static constexpr std::size_t copy_step = 16;

  // By tree, then by codeword. Apart, the look-ups that wait for each other stay in a near cache.
  ByteVector next_trees_;
  std::vector<std::uint32_t> words_;
  ByteVector long_words_;
  std::size_t tree_count_ = 0;
  std::size_t longest_word_ = 0;
};

}  // namespace aivf::detail
