// Working memory for many pieces that are given up all at once, or the latest first.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"

namespace aivf::detail {

class Arena {
  struct Top {
    std::size_t used_chunks = 0;
    std::uint8_t* next = nullptr;
    std::size_t room = 0;
    bool operator==(const Top&) const = default;
  };

 public:
  /// The pieces that were taken during one call. When it ends they are given up, unless they are to
  /// be kept or later ones are still in use.
  class Loan {
   public:
    template <class Call>
    Loan(Arena& arena, const Call& call) : arena_(&arena), before_(arena.top_) {
      call();
      after_ = arena.top_;
    }
    Loan(Loan&& other) noexcept { *this = std::move(other); }
    Loan& operator=(Loan&& other) noexcept {
      std::swap(arena_, other.arena_);
      std::swap(before_, other.before_);
      std::swap(after_, other.after_);
      return *this;
    }
    ~Loan() {
      if (arena_ != nullptr && arena_->top_ == after_) arena_->top_ = before_;
    }
    void keep() { arena_ = nullptr; }

   private:
    Arena* arena_ = nullptr;
    Top before_;
    Top after_;
  };

  /// So many bytes after each piece may be read and written.
  static constexpr std::size_t padding = 64;

  /// Gives up all pieces and keeps their memory. `expected` is about what will be taken next.
  void clear(std::size_t expected) {
    top_ = {};
    chunk_size_ = expected;
  }

  /// Aligned to a cache line, and not cleared.
  std::uint8_t* take(std::size_t size) {
    size = round_up(size + padding, padding);
    if (size > top_.room) {
      if (top_.used_chunks == chunks_.size()) chunks_.emplace_back();
      Buffer& chunk = chunks_[top_.used_chunks];
      const std::size_t capacity = chunk.capacity_with(std::max(size, chunk_size_));
      top_ = {top_.used_chunks + 1, chunk.reserve(capacity), capacity};
    }
    top_.room -= size;
    return std::exchange(top_.next, top_.next + size);
  }

  Bytes copy(Bytes bytes) {
    std::uint8_t* piece = take(bytes.size());
    copy_bytes(piece, bytes);
    return {piece, bytes.size()};
  }

 private:
  std::vector<Buffer> chunks_;
  std::size_t chunk_size_ = 0;
  Top top_;
};

}  // namespace aivf::detail
