// Turns a block into parts, each part into symbol streams, and those into parts again.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "aivf/stream.hpp"
#include "container/format.hpp"
#include "plan/estimate/draft.hpp"
#include "plan/matches/match_parser.hpp"
#include "plan/parts/effort.hpp"
#include "plan/text/text_finder.hpp"
#include "transform/part_writer.hpp"

namespace aivf::detail {

class ContentWriter;

/// What is kept for modelling the content at one depth.
struct Workshop {
  std::unique_ptr<MatchParser> parser;
  std::unique_ptr<MatchParser> scout;  ///< A quick parser, which shows whether `parser` might win.

  BufferOf<std::uint32_t> probe_memory;
};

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
};

/// Stands between the transforms and the block's writer, to which it passes all but the streams
/// that are worth modelling again. Keeps its memory from one block to the next.
class Modeller final : public PartWriter {
 public:
  /// About the most that it holds, or takes from the writer, on a mixture of all kinds of data.
  static std::size_t memory_for(int level, std::size_t block_size);

  /// What `writer` is handed lasts until the next block.
  void write_block(Isa isa, Bytes block, const CompressOptions& options, bool has_states,
                   PartWriter& writer);

  ByteVector& fields() override { return writer_->fields(); }
  void stream(Bytes symbols) override;
  void hinted_stream(Bytes symbols, StreamHint hint) override;
  void bare(Bytes bytes) override { writer_->bare(bytes); }
  Arena& arena() override { return writer_->arena(); }

  /// Holds back and weighs what `write` writes to this modeller.
  Trial attempt(const std::function<void()>& write);
  void accept(Trial& trial);

  [[nodiscard]] Isa isa() const { return isa_; }
  [[nodiscard]] int level() const { return level_; }
  [[nodiscard]] const Effort& effort() const { return effort_; }
  [[nodiscard]] unsigned depth() const { return depth_; }
  [[nodiscard]] std::span<const Repeat> repeats() const {
    return depth_ == 0 ? repeats_ : std::span<const Repeat>{};
  }
  Workshop& workshop() { return workshops_[depth_]; }
  /// All its parsers take turns in this.
  Buffer& sequence_memory() { return sequence_memory_; }

 private:
  std::size_t write_tables(ContentWriter& content, Bytes block, std::size_t begin, std::size_t end);

  Isa isa_ = Isa::portable;
  int level_ = 0;
  Effort effort_{};
  bool models_streams_ = false;
  PartWriter* writer_ = nullptr;
  unsigned depth_ = 0;
  SymbolBudget budget_;
  std::vector<Repeat> repeats_;
  std::array<Workshop, max_nesting + 1> workshops_;
  Buffer sequence_memory_;
  Weigher weigher_;
  TextFinder text_;
  unsigned format_ = 0;
};

}  // namespace aivf::detail
