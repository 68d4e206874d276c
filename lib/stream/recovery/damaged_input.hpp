// Input in which a record may begin at any position, or at none.
#pragma once

#include <cstdint>
#include <optional>

#include "stream/seekable_input.hpp"

namespace aivf::detail {

/// Bounds the work on things that turn out to be unsound. These can overlap, so without it a
/// forged input could take quadratic time. Mere damage never uses it up.
class Allowance {
 public:
  /// It grows with the `progress` through the input.
  [[nodiscard]] bool covers(std::uint64_t cost, std::uint64_t progress) const {
    return spent_ + cost <= initial + per_byte * progress;
  }
  void spend(std::uint64_t cost) { spent_ += cost; }

 private:
  static constexpr std::uint64_t initial = 2 * max_block_content;
  static constexpr std::uint64_t per_byte = 16;
  std::uint64_t spent_ = 0;
};

/// Reads at least `least` bytes at a time, and keeps the latest.
class Window {
 public:
  Window(const SeekableInput& input, std::size_t least) : input_(input), least_(least) {}

  /// The input from `position` on: at least `size` bytes, unless it ends first.
  Bytes at(std::uint64_t position, std::size_t size);

 private:
  const SeekableInput& input_;
  std::size_t least_;
  Buffer memory_;
  std::uint64_t start_ = 0;
  Bytes bytes_;
};

/// Its fields are valid until the next one is looked for.
struct FoundRecord : Record {
  std::uint64_t position = 0;
  std::uint64_t body_start = 0;

  /// It may lie beyond the input.
  [[nodiscard]] std::uint64_t end() const { return body_start + body_size; }
};

struct FoundBlock {
  BlockRecord record;
  std::uint64_t body_start = 0;

  [[nodiscard]] std::uint64_t end() const { return body_start + record.body_size; }
};

/// Each look returns nothing unless a front is there that passes its checks.
class DamagedInput {
 public:
  explicit DamagedInput(const SeekableInput& input) : input_(input), window_(input, 2048) {}

  [[nodiscard]] std::uint64_t size() const { return input_.size; }
  Bytes peek(std::uint64_t position, std::size_t size) { return window_.at(position, size); }

  /// Until this is called again, what is looked at in vain counts against an allowance.
  void set_progress(std::uint64_t position) { progress_ = position; }

  /// With a `number`, only that record will do.
  std::optional<FoundRecord> record_at(std::uint64_t position, std::optional<std::uint64_t> number);
  /// For a stream without records, which begins at `position`.
  std::optional<FoundBlock> only_block_at(std::uint64_t position, const StreamHeader& stream);

  /// Calls `visit` for the records from `position` to `end`, which were found before, until it
  /// returns false.
  template <class Visit>
  void revisit(std::uint64_t position, std::uint64_t end, const Visit& visit) {
    while (position < end) {
      const FoundRecord record = record_in(position, input_.fetch_front({}, position, memory_));
      position = record.end();
      if (!visit(record)) return;
    }
  }
  FoundBlock revisit_only_block(std::uint64_t position, const StreamHeader& stream);

 private:
  static FoundRecord record_in(std::uint64_t position, Bytes front);
  template <class Read>
  auto try_front(std::uint64_t position, const StreamHeader& stream, const Read& read)
      -> std::optional<decltype(read(Bytes{}))>;

  const SeekableInput& input_;
  Window window_;
  Buffer memory_;
  Allowance allowance_;
  std::uint64_t progress_ = 0;
};

}  // namespace aivf::detail
