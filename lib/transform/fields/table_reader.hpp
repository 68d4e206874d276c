// Turns a table's columns into text. A batch of rows is read column by column, so that each loop
// does one kind of work, and is then copied out row by row.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transform/fields/column_reader.hpp"

namespace aivf::detail {

class TableReader {
 public:
  /// `values` is how many all the tables of the part have, which share the cache.
  TableReader(Isa isa, const Table<Region>& table, std::size_t values, const Memories& memories);

  /// What a reader holds.
  static std::size_t memory(const Table<Region>& table, std::size_t values);

  /// The cells of the next rows, which last until the next call. None after the last row.
  std::span<const Cell> read_batch();

 private:
  /// A column of differences, and the numbers that they are differences from.
  struct Link {
    std::uint64_t* numbers;
    const std::uint64_t* source;
  };

  void add_sources(std::size_t rows);

  Isa isa_;
  const Table<Region>* table_;
  std::size_t rows_left_;
  std::size_t batch_rows_;
  std::vector<Cell> cells_;
  std::vector<ColumnReader> readers_;
  std::vector<Link> links_;
  bool has_later_source_ = false;
};

/// The part that is being filled. It copies whole vectors while there is room for their excess.
class TextOutput {
 public:
  explicit TextOutput(MutableBytes output)
      : next_(output.data()), end_(output.data() + output.size()) {}

  /// scan_size bytes may be read after the text, and from its start.
  [[gnu::always_inline]] void append(Bytes text) {
    if (text.size() + scan_size > room()) [[unlikely]] {
      next_ = append_exactly(text, next_, end_);
    } else {
      append_in_steps(text);
    }
  }

  [[gnu::always_inline]] void append(std::span<const Cell> cells) {
    for (const Cell& cell : cells) {
      const Bytes value(cell.value, cell.size);
      const Suffix suffix = cell.suffix;
      if (value.size() + scan_size > room()) [[unlikely]] {
        next_ = append_exactly(value, next_, end_);
        next_ = append_exactly({cell.suffix.bytes.data(), suffix.size}, next_, end_);
      } else {
        append_in_steps(value);
        store(next_, suffix.bytes);
        next_ += suffix.size;
      }
    }
  }

  /// Lets the memory of the next rows be fetched while their columns are being read.
  void prefetch() const {
    constexpr std::size_t most = 4096;
    for (std::size_t i = 0; i < std::min(most, room()); i += 64) __builtin_prefetch(next_ + i, 1);
  }

  void finish() const {
    if (room() > 0) throw_corrupt("a table is shorter than its part");
  }

 private:
  static_assert(max_suffix_size <= scan_size);

  static std::uint8_t* append_exactly(Bytes text, std::uint8_t* next, const std::uint8_t* end);

  [[nodiscard]] std::size_t room() const { return end_ - next_; }

  [[gnu::always_inline]] void append_in_steps(Bytes text) {
    std::memcpy(next_, text.data(), scan_size);
    if (text.size() > scan_size) [[unlikely]] {
      for (std::size_t done = scan_size; done < text.size(); done += scan_size)
        std::memcpy(next_ + done, text.data() + done, scan_size);
    }
    next_ += text.size();
  }

  std::uint8_t* next_;
  const std::uint8_t* end_;
};

}  // namespace aivf::detail
