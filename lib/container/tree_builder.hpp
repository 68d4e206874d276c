// Follows the reading of a block's head, and notes how the block is made up.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "aivf/stream.hpp"
#include "container/block_layout.hpp"

namespace aivf::detail {

/// Each open() is followed by the nodes below, and then by one of the close calls. A position
/// counts what has been read of the head and of the body together.
class TreeBuilder {
 public:
  void open(std::size_t position);

  void close(std::string name, std::size_t size, std::size_t position);
  void close_step(const Step& step, std::size_t size, std::size_t position);
  void close_slices(std::span<const SliceLayout> slices, const CodeSlots& codes, std::size_t size,
                    std::size_t position);

  /// The nodes that lie in no other.
  std::vector<TreeNode> take() { return std::move(open_.front().children); }

  /// About the most that the nodes take.
  [[nodiscard]] std::size_t memory() const { return memory_; }

 private:
  std::vector<TreeNode> open_{TreeNode{}};
  std::size_t memory_ = 0;
};

}  // namespace aivf::detail
