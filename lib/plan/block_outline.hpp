// A block after modelling and before coding: its parts, cut into slices and counted.
#pragma once

#include <cstddef>
#include <vector>

#include "base/arena.hpp"
#include "base/histogram.hpp"
#include "container/slices.hpp"
#include "transform/part_writer.hpp"

namespace aivf::detail {

struct Slice {
  Bytes symbols;
  SliceHead head;
  Bytes body;
};

/// Consecutive slices of one stream.
struct SliceRange {
  std::size_t first = 0;
  std::size_t end = 0;
};

struct SlicedStream {
  Bytes symbols;
  std::size_t field_position = 0;  ///< Where among the outline's fields its own belong.
  std::size_t slice_size = 0;      ///< 0 for bare bytes, which have no fields and no slices.
  std::size_t first_slice = 0;

  [[nodiscard]] std::size_t end_slice() const {
    return first_slice + (slice_size == 0 ? 0 : divide_up(symbols.size(), slice_size));
  }
};

class BlockOutline final : public PartWriter {
 public:
  /// Empties the outline, and keeps its memory. See CodePlanner::is_hurried().
  void begin_block(Isa isa, std::size_t size, bool allow_runs, bool is_hurried);

  /// The parts' descriptions, without those of their sliced streams.
  ByteVector& fields() override { return fields_; }
  void stream(Bytes symbols) override;
  void bare(Bytes bytes) override;
  Arena& arena() override { return arena_; }

  /// About what the block would take if no slice got a code.
  [[nodiscard]] std::size_t stored_size() const;

  /// In the order of the body.
  std::vector<SlicedStream> streams;
  /// All stored or constant at first.
  std::vector<Slice> slices;
  /// Of the slices that a code might shrink, and which those are.
  std::vector<Histogram> histograms;
  std::vector<SliceRange> counted_slices;

 private:
  bool add_as_runs(Bytes symbols, std::size_t first_histogram);

  Isa isa_ = Isa::portable;
  bool allow_runs_ = false;
  bool is_hurried_ = false;
  ByteVector fields_;
  Arena arena_;
};

}  // namespace aivf::detail
