// Finding matches.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "base/cpu.hpp"
#include "plan/matches/repeats.hpp"
#include "transform/matches/sequence_writer.hpp"

namespace aivf::detail {

constexpr int default_parser = 3;
constexpr int highest_greedy_level = 4;
constexpr int highest_lazy_level = 6;

/// Parses the match parts of one block after another. Its tables are reused.
class MatchParser {
 public:
  MatchParser(const MatchParser&) = delete;
  MatchParser& operator=(const MatchParser&) = delete;
  virtual ~MatchParser() = default;

  static std::unique_ptr<MatchParser> for_level(Isa isa, int level);
  /// About the most that the tables of a level take, for a block and for its streams.
  static std::size_t memory_for(int level, std::size_t block_size);

  /// What a level's parser usually takes for a byte.
  static constexpr float nanoseconds_for(int level) {
    return level <= highest_greedy_level ? 2.5F : level <= highest_lazy_level ? 15 : 150;
  }

  /// The share that it usually saves against the default one.
  static constexpr float gain_for(int level) {
    return level <= highest_greedy_level ? 0 : level <= highest_lazy_level ? 0.1F : 0.15F;
  }

  /// Forgets the block before. `repeats` are taken wherever the parser finds nothing as long, and
  /// must last as long as the block.
  void begin_block(Bytes block, std::span<const Repeat> repeats = {});

  /// Before a part that stands for a longer one: enters the bytes just before it densely.
  void warm_up(std::size_t begin);

  /// Parts must come in order. The streams lie in `memory`, and replace what it held. If it
  /// `expects_records`, a greedy parser takes time to keep to its offsets.
  LzStreams parse_part(std::size_t begin, std::size_t end, Buffer& memory,
                       bool expects_records = false);

 protected:
  /// A parser that weighs its choices is better off without a repeat below `least_repeat` bytes.
  explicit MatchParser(std::size_t least_repeat) : least_repeat_(least_repeat) {}

  /// How far a part has come.
  struct Cursor {
    std::size_t anchor = 0;    ///< Where the last match ends.
    std::size_t position = 0;  ///< Where the search goes on; above 0.
    bool expects_records = false;
    std::size_t next_repricing = 0;
  };

  virtual void clear_tables(Bytes block) = 0;
  /// Makes every `step`th position of a stretch that is not parsed available to long matches.
  virtual void remember(const std::uint8_t* block, std::size_t begin, std::size_t end,
                        std::size_t step) = 0;
  /// `block` ends where the part does.
  virtual void begin_part(Bytes /*block*/, std::size_t /*begin*/) {}
  /// Writes sequences until the cursor has reached `stop`, which lies at least search_margin before
  /// the end of `block`. A match may run on to that end.
  virtual void parse(Bytes block, std::size_t stop, Cursor& cursor, SequenceWriter& writer) = 0;

 private:
  std::size_t least_repeat_;
  Bytes block_;
  std::span<const Repeat> repeats_;
  std::size_t parsed_end_ = 0;
};

/// Greedy, with one candidate for short matches and, above level 1, one for long ones.
std::unique_ptr<MatchParser> make_fast_parser(Isa isa, int level);
/// Looks a byte or two ahead before it takes the best of several candidates.
std::unique_ptr<MatchParser> make_lazy_parser(Isa isa, int level);
/// Takes the cheapest path through the candidates, at the prices seen so far.
std::unique_ptr<MatchParser> make_priced_parser(Isa isa, int level);

}  // namespace aivf::detail
