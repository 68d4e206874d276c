// Working memory that is reused and never cleared, so that only the pages in use cost anything.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>

namespace aivf::detail {

/// Large buffers that will be filled get huge pages where the system has them, since their page
/// faults can otherwise take as long as the work that is done in them.
enum class Usage { sparse, dense };

struct FreeMemory {
  std::size_t mapped_size = 0;  ///< 0 for memory from the heap.
  void operator()(void* data) const;
};

/// Large sizes are rounded up, so that a buffer need not grow for each block that is a little
/// larger.
std::size_t allocation_size(std::size_t size);

/// Aligned to a cache line. `size` comes from allocation_size().
std::unique_ptr<void, FreeMemory> allocate(std::size_t size, Usage usage);

template <class Element>
class BufferOf {
  static_assert(std::is_trivially_copyable_v<Element>);

 public:
  /// Room for `count` elements. The old content is lost if the buffer has to grow.
  Element* reserve(std::size_t count, Usage usage = Usage::dense) {
    if (count > capacity_ || !memory_) {
      const std::size_t capacity = capacity_with(count);
      memory_.reset();
      capacity_ = 0;
      memory_ = allocate(capacity * sizeof(Element), usage);
      capacity_ = capacity;
    }
    return data();
  }

  /// The capacity after reserve(count).
  [[nodiscard]] std::size_t capacity_with(std::size_t count) const {
    return count <= capacity_ ? capacity_
                              : allocation_size(count * sizeof(Element)) / sizeof(Element);
  }

  [[nodiscard]] Element* data() const { return static_cast<Element*>(memory_.get()); }

 private:
  std::unique_ptr<void, FreeMemory> memory_;
  std::size_t capacity_ = 0;
};

using Buffer = BufferOf<std::uint8_t>;

}  // namespace aivf::detail
