// Turns a block into parts, each part into symbol streams, and those into parts again.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "container/format.hpp"
#include "plan/choice/content.hpp"
#include "plan/estimate/draft.hpp"
#include "plan/estimate/weigher.hpp"
#include "plan/text/text_finder.hpp"

namespace aivf::detail {

class Race;

/// Of the symbols that the format allows a block.
struct SymbolBudget {
  std::size_t spare = 0;   ///< Neither used nor set aside.
  std::size_t handed = 0;  ///< By the parts at the present depth.
};

/// Some parts, modelled to the end but not yet written.
struct Trial {
  Draft draft;
  Arena::Loan memory;
  SymbolBudget budget;
  float bits = 0;
  float nanoseconds = 0;  ///< That it took to model and weigh them, as Budget reckons.
};

/// Stands between the transforms and the block's writer, to which it passes all but the streams
/// that are worth modelling again. Keeps its memory from one block to the next.
class Modeller final : public PartWriter {
 public:
  /// About the most that it holds, or takes from the writer, on a mixture of all kinds of data.
  static std::size_t memory_for(int level, std::size_t block_size);

  /// What `writer` is handed lasts until the next block.
  void write_block(Isa isa, Bytes block, const CompressOptions& options, const Level& level,
                   bool has_states, PartWriter& writer);

  ByteVector& fields() override { return writer_->fields(); }
  void stream(Bytes symbols) override;
  void hinted_stream(Bytes symbols, StreamHint hint) override;
  void bare(Bytes bytes) override { writer_->bare(bytes); }
  Arena& arena() override { return writer_->arena(); }

  /// Holds back what `write` writes to this modeller, and weighs it as a share of something `scale`
  /// times as long.
  Trial attempt(const std::function<void()>& write, float scale);
  void accept(Trial& trial);
  /// The bits that a stream would take.
  float weigh(Bytes symbols, float scale = 1);
  /// Notes what a step has taken.
  void spend(float nanoseconds_per_byte, std::size_t bytes) {
    clock_ += nanoseconds_per_byte * static_cast<float>(bytes);
  }

  [[nodiscard]] Isa isa() const { return isa_; }
  [[nodiscard]] unsigned depth() const { return depth_; }
  [[nodiscard]] const Level& level() const { return *level_; }
  /// The level, if this block's codes may have states.
  [[nodiscard]] const Level* states() const { return has_states_ ? level_ : nullptr; }
  [[nodiscard]] unsigned format() const { return format_; }
  TextFinder& text_finder() { return text_finder_; }
  /// All its parsers take turns in this.
  Buffer& sequence_memory() { return sequence_memory_; }

 private:
  /// Cuts a range into sections, and runs the heats of each.
  std::vector<Race> start_races(Content& content, Range range);

  Isa isa_ = Isa::portable;
  const Level* level_ = nullptr;
  unsigned format_ = 0;
  bool has_states_ = false;
  bool models_streams_ = false;
  PartWriter* writer_ = nullptr;
  unsigned depth_ = 0;
  SymbolBudget budget_;
  double clock_ = 0;
  std::array<Workshop, max_nesting + 1> workshops_;
  Buffer sequence_memory_;
  Weigher weigher_;
  TextFinder text_finder_;
};

}  // namespace aivf::detail
