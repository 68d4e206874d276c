// The codes of a stream, which its blocks share.
//
// Blocks are compressed side by side, but consult the book strictly in turn, so what they choose
// does not depend on the threads. A turn is short: codes are only planned in it, and made later.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "plan/codes/code_maker.hpp"
#include "plan/estimate/entropy.hpp"

namespace aivf::detail {

/// Some slices of a block that will share a code.
struct CodeRequest {
  CodePlan plan;
  /// Of their bytes, if an earlier code without states might serve instead.
  std::optional<Histogram> counts;
  std::vector<std::size_t> slices;
};

class BookEntry {
 public:
  BookEntry(CodePlan plan, std::uint8_t slot) : plan_(std::move(plan)), slot_(slot) {}

  [[nodiscard]] std::uint8_t slot() const { return slot_; }
  /// What the code is expected to make of other data; more than any size if it lacks a symbol.
  /// Only for the book, in a block's turn.
  float expected_bits(Isa isa, const Histogram& counts);
  /// Makes the code on the first call, from whichever thread.
  const MadeCode& make(const CodeMaker& maker, Buffer& memory);
  /// For a block that has called make().
  [[nodiscard]] const MadeCode& made() const { return *made_; }

 private:
  std::unique_ptr<SymbolCosts> costs_;
  CodePlan plan_;
  std::uint8_t slot_;
  std::mutex mutex_;
  std::optional<MadeCode> made_;
};

class CodeBook {
 public:
  CodeBook(Isa isa, const CodePlanner& planner, unsigned bits);

  [[nodiscard]] std::size_t most_codes_per_block() const { return slots_.size() - 1; }

  /// Waits for the blocks before `block`, then gives each request an old or a new code, or null if
  /// it is best stored. Every block must call this once, if need be with none.
  std::vector<std::shared_ptr<BookEntry>> choose(std::uint64_t block,
                                                 std::span<CodeRequest> requests);

  /// For a new stream, while no block is at work.
  void clear() noexcept;

 private:
  struct Slot {
    std::shared_ptr<BookEntry> entry;
    std::uint64_t last_use = 0;
    std::size_t state_leaves = 0;  ///< 0 for a code without states.
    std::uint64_t turn = 0;        ///< In which the code was made.
  };

  std::shared_ptr<BookEntry> choose(CodeRequest& request);
  Slot& slot_to_replace(bool has_states);
  Slot* find_earlier(const Histogram& counts, float& bits_to_beat);

  Isa isa_;
  const CodePlanner& planner_;
  std::mutex mutex_;
  std::condition_variable turn_passed_;
  std::uint64_t turn_ = 0;
  std::uint64_t uses_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace aivf::detail
