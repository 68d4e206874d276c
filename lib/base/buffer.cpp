#include "base/buffer.hpp"

#include <new>

#include "base/bytes.hpp"

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define AIVF_HEAP_IS_CHECKED
#endif
#endif

// The address sanitizer can guard only memory from the heap.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(AIVF_HEAP_IS_CHECKED)
#define AIVF_HAS_HUGE_PAGES
#include <sys/mman.h>
#endif

namespace aivf::detail {
namespace {

constexpr std::align_val_t cache_line{64};

#ifdef AIVF_HAS_HUGE_PAGES
constexpr std::size_t huge_page = std::size_t{2} << 20;

std::unique_ptr<void, FreeMemory> map_huge_pages(std::size_t size) {
  void* mapped =
      mmap(nullptr, size + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const std::size_t skip = (0 - reinterpret_cast<std::uintptr_t>(mapped)) % huge_page;
  std::uint8_t* start = static_cast<std::uint8_t*>(mapped) + skip;
  if (skip > 0) munmap(mapped, skip);
  munmap(start + size, huge_page - skip);
  // Only advice: where it is refused, ordinary pages serve.
  madvise(start, size, MADV_HUGEPAGE);
  return {start, FreeMemory{size}};
}
#endif

}  // namespace

std::size_t allocation_size(std::size_t size) {
#ifdef AIVF_HAS_HUGE_PAGES
  if (size >= huge_page / 4 && size < SIZE_MAX / 2) return round_up(size, huge_page);
#endif
  return size;
}

void FreeMemory::operator()(void* data) const {
#ifdef AIVF_HAS_HUGE_PAGES
  if (mapped_size > 0) {
    munmap(data, mapped_size);
    return;
  }
#endif
  ::operator delete(data, cache_line);
}

std::unique_ptr<void, FreeMemory> allocate(std::size_t size, [[maybe_unused]] Usage usage) {
#ifdef AIVF_HAS_HUGE_PAGES
  if (usage == Usage::dense && size >= huge_page && size % huge_page == 0)
    return map_huge_pages(size);
#endif
  return {::operator new(size, cache_line), FreeMemory{}};
}

}  // namespace aivf::detail
