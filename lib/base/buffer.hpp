// Working memory that is reused and never cleared, so that only the pages in use cost anything.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>

namespace aivf::detail {

template <class Element>
class BufferOf {
  static_assert(std::is_trivially_copyable_v<Element>);

 public:
  /// Room for `count` elements. The old content is lost if the buffer has to grow.
  Element* reserve(std::size_t count) {
    if (count > capacity_ || !data_) {
      release();
      data_.reset(static_cast<Element*>(::operator new(count * sizeof(Element), cache_line)));
      capacity_ = count;
    }
    return data_.get();
  }

  void release() {
    data_.reset();
    capacity_ = 0;
  }

  [[nodiscard]] Element* data() const { return data_.get(); }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }

 private:
  static constexpr std::align_val_t cache_line{64};
  struct Free {
    void operator()(Element* data) const { ::operator delete(data, cache_line); }
  };

  std::unique_ptr<Element, Free> data_;
  std::size_t capacity_ = 0;
};

using Buffer = BufferOf<std::uint8_t>;

}  // namespace aivf::detail
