// An even sample of any number of items, in bounded memory.
#pragma once

#include <cstdint>
#include <vector>

#include "base/bytes.hpp"

namespace aivf::detail {

class ItemSample {
 public:
  /// The items that are kept, and their entries, take at most so many bytes.
  static constexpr std::size_t room = std::size_t{12} << 20;

  /// Empty items are counted but not kept.
  void add(Bytes item);

  [[nodiscard]] std::uint64_t offered() const { return offered_; }
  [[nodiscard]] bool has_dropped_any() const { return highest_lot_ != UINT64_MAX; }
  /// In the order in which they came, and valid until the next is added.
  [[nodiscard]] std::vector<Bytes> items() const;

 private:
  struct Entry {
    std::uint64_t lot;
    std::size_t size;
  };

  void thin_out();

  ByteVector text_;
  std::vector<Entry> entries_;
  std::uint64_t offered_ = 0;
  std::uint64_t highest_lot_ = UINT64_MAX;
};

/// What an item draws, by its number. Every n-th item would fall in step with some collections.
std::uint64_t lot_of(std::uint64_t number);

}  // namespace aivf::detail
