// From an item's codewords to its symbols.
//
// The kernels of streams need each slice's count of symbols, and long slices to repay their set-up.
// An item has some dozens of codewords.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/buffer.hpp"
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
    return words_.data()[tree << 8 | codeword].next_tree;
  }

  /// The room that read() needs.
  [[nodiscard]] std::size_t room_for(std::size_t codewords) const {
    return codewords * longest_word_ + max_lanes * sizeof(Word);
  }

  /// Returns the symbols of each lane, which lie in `room`. `first_trees` are those of all lanes
  /// but the first.
  template <unsigned lanes>
  std::array<Bytes, lanes> read(Bytes codewords, const std::uint8_t* first_trees,
                                std::uint8_t* room) const {
    const Word* const words = words_.data();
    const std::size_t share = codewords.size() / lanes;
    const std::size_t lane_room = share * longest_word_ + sizeof(Word);
    std::array<std::size_t, lanes> trees{};
    std::array<std::uint8_t*, lanes> ends{room};
    for (unsigned lane = 1; lane < lanes; ++lane) {
      trees[lane] = first_trees[lane - 1];
      if (trees[lane] >= tree_count_) throw_corrupt("an item names a tree that the code lacks");
      ends[lane] = room + lane * lane_room;
    }
    const auto step = [&](unsigned lane, std::size_t i) {
      const Word& word = words[trees[lane] << 8 | codewords[lane * share + i]];
      const std::size_t size = word.size;
      trees[lane] = word.next_tree;
      store(ends[lane], word);
      if (size > word.symbols.size()) [[unlikely]]
        std::memcpy(ends[lane], &long_words_[load<std::uint32_t>(word.symbols.data())], size);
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
  struct Word {
    std::array<std::uint8_t, 6> symbols;  ///< If there are more, their place in `long_words_`.
    std::uint8_t size;
    std::uint8_t next_tree;
  };

  BufferOf<Word> words_;  ///< By tree, then by codeword.
  ByteVector long_words_;
  std::size_t tree_count_ = 0;
  std::size_t longest_word_ = 0;
};

}  // namespace aivf::detail
