// A shortest-path parse. Each position of a window keeps only its few cheapest arrivals, each with
// its path's recent offsets, so the result is good but not proven best.
#include <limits>
#include <optional>
#include <vector>

#include "plan/matches/match_parser.hpp"
#include "plan/matches/prices.hpp"
#include "plan/matches/tree_finder.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t window_size = 4096;
constexpr std::size_t least_repeat = 1024;
constexpr float no_cost = std::numeric_limits<float>::infinity();

/// Charged on top of a sequence's bits, since each one also costs the decoder time.
constexpr float sequence_toll = 1;
/// And for a match from so far back that the decoder will miss its second-level cache.
constexpr std::uint32_t far_offset = std::uint32_t{1} << 19;
constexpr float far_toll = 0.5F;

struct Arrival {
  float cost = no_cost;
  std::uint32_t length = 0;    ///< Of the match that ends here, at the first recent offset; or 0.
  std::uint32_t literals = 0;  ///< Since the last match.
  std::uint32_t before = 0;    ///< Which of the arrivals at its start it came from.
  RecentOffsets recent;
};

struct Step {
  std::size_t start = 0;
  Match match;
};

/// The arrivals at one position, the cheapest first.
template <unsigned count>
struct Arrivals {
  std::array<Arrival, count> ranked;

  [[nodiscard]] float cost_to_beat() const { return ranked.back().cost; }

  /// Two that would go on alike are not worth two places.
  [[gnu::always_inline]] void add(const Arrival& arrival) {
    unsigned place = 0;
    while (place + 1 < count && (ranked[place].recent.offsets[0] != arrival.recent.offsets[0] ||
                                 (ranked[place].literals == 0) != (arrival.literals == 0))) {
      ++place;
    }
    if (ranked[place].cost <= arrival.cost) return;
    for (; place > 0 && ranked[place - 1].cost > arrival.cost; --place)
      ranked[place] = ranked[place - 1];
    ranked[place] = arrival;
  }
};

template <unsigned arrival_count>
class PricedParser final : public MatchParser {
 public:
  /// A match of `long_enough` bytes is taken without looking at the positions inside it.
  PricedParser(Isa isa, unsigned depth, std::uint32_t long_enough)
      : MatchParser(least_repeat),
        isa_(std::min(isa, Isa::avx2)),
        long_enough_(long_enough),
        finder_(isa_, depth, long_enough) {}

 private:
  void clear_tables(Bytes block) override { finder_.begin_block(block); }
  void remember(const std::uint8_t* /*block*/, std::size_t begin, std::size_t end,
                std::size_t step) override {
    finder_.remember(begin, end, step);
  }

  void begin_part(Bytes block, std::size_t begin) override {
    prices_.emplace(isa_, block.subspan(begin));
    finder_.begin_part(begin, block.size() - search_margin);
    part_begin_ = begin;
  }

  void parse(Bytes block, std::size_t stop, Cursor& cursor, SequenceWriter& writer) override {
    for (std::size_t& position = cursor.position; position < stop;) {
      // The first windows are short, so that the guessed prices are soon replaced.
      const std::size_t span = std::min(window_size, 512 + (position - part_begin_) / 2);
      if (position >= cursor.next_repricing) {
        prices_->update(writer);
        cursor.next_repricing = position + span;
      }
      arrivals_.assign(1, {});
      arrivals_[0].ranked[0] = {0, 0, static_cast<std::uint32_t>(position - cursor.anchor), 0,
                                writer.recent()};
      const Step last = run_with(isa_, [&] {
        return explore(block, position, span, std::min(2 * span, stop - position));
      });
      write_path(block, position, last, cursor.anchor, writer);
      position += last.start + last.match.length;
    }
  }

  /// Fills in the arrivals from `base` on. Returns the position at which the path ends, and the
  /// long match that follows it, if there is one.
  [[gnu::always_inline]] Step explore(Bytes block, std::size_t base, std::size_t span,
                                      std::size_t limit) {
    std::size_t furthest = 0;
    std::size_t i = 0;
    // Past the span, the window ends where no match crosses it.
    for (; i < limit && (i < span || i < furthest); ++i) {
      if (arrivals_.size() <= i + long_enough_) arrivals_.resize(i + 2 * std::size_t{long_enough_});
      const Match longest = leave(block, base + i, &arrivals_[i]);
      if (longest.length >= long_enough_) return {i, longest};
      furthest = std::max(furthest, i + longest.length);
    }
    return {i, {}};
  }

  /// Tries all ways on from the arrivals at one position. Returns the cheapest one's longest match.
  [[gnu::always_inline]] Match leave(Bytes block, std::size_t position,
                                     Arrivals<arrival_count>* at) {
    const SequencePrices& prices = *prices_;
    const std::uint8_t* const end = block.data() + block.size();
    const float literal = prices.literal(block[position]);
    Match longest;
    for (unsigned rank = 0; rank < arrival_count && at->ranked[rank].cost < no_cost; ++rank) {
      const Arrival here = at->ranked[rank];
      const float with_literal = here.cost + literal + prices.literal_count(here.literals + 1) -
                                 prices.literal_count(here.literals);
      if (with_literal < at[1].cost_to_beat())
        at[1].add({with_literal, 0, here.literals + 1, rank, here.recent});

      const auto offer = [&](Match match, unsigned kind,
                             std::uint32_t shortest) AIVF_INLINE_LAMBDA {
        if (rank == 0 && match.length > longest.length) longest = match;
        RecentOffsets recent = here.recent;
        recent.use(kind, match.offset);
        const float base_cost = here.cost + sequence_toll +
                                (match.offset >= far_offset ? far_toll : 0) +
                                prices.offset(kind, match.offset);
        if (match.length >= long_enough_) return;
        for (std::uint32_t length = shortest; length <= match.length; ++length) {
          const float cost = base_cost + prices.token(kind, here.literals, length);
          if (cost < at[length].cost_to_beat()) at[length].add({cost, length, 0, rank, recent});
        }
      };
      std::uint32_t reached = 2;
      for (unsigned kind = 0; kind < new_offset; ++kind) {
        const std::uint32_t offset = here.recent.offsets[kind];
        if (kind == 0 && here.length > 0) continue;  // The match before could have been longer.
        if (offset > position || load<std::uint16_t>(&block[position]) !=
                                     load<std::uint16_t>(&block[position - offset])) {
          continue;
        }
        const std::uint32_t length = common_length(&block[position], offset, end);
        offer({length, offset}, kind, min_match_length);
        reached = std::max(reached, length);
      }
      if (rank > 0) continue;
      for (Match match : finder_.matches_at(position)) {
        match.length = std::min<std::size_t>(match.length, block.size() - position);
        if (match.length <= reached) continue;
        offer(match, new_offset, reached + 1);
        reached = match.length;
      }
    }
    return longest;
  }

  void write_path(Bytes block, std::size_t base, const Step& last, std::size_t& anchor,
                  SequenceWriter& writer) {
    path_.clear();
    if (last.match.length > 0) path_.push_back(last);
    for (std::size_t i = last.start, rank = 0; i > 0;) {
      const Arrival& arrival = arrivals_[i].ranked[rank];
      i -= std::max(arrival.length, 1U);
      rank = arrival.before;
      if (arrival.length > 0) path_.push_back({i, {arrival.length, arrival.recent.offsets[0]}});
    }
    for (auto step = path_.rbegin(); step != path_.rend(); ++step) {
      writer.add(&block[anchor], base + step->start - anchor, step->match);
      anchor = base + step->start + step->match.length;
    }
  }

  Isa isa_;
  std::uint32_t long_enough_;
  TreeFinder finder_;
  std::optional<SequencePrices> prices_;
  std::size_t part_begin_ = 0;
  std::vector<Arrivals<arrival_count>> arrivals_;
  std::vector<Step> path_;
};

}  // namespace

std::unique_ptr<MatchParser> make_priced_parser(Isa isa, int level) {
  if (level == 7) return std::make_unique<PricedParser<1>>(isa, 16, 128);
  if (level == 8) return std::make_unique<PricedParser<1>>(isa, 24, 128);
  return std::make_unique<PricedParser<2>>(isa, 32, 192);
}

}  // namespace aivf::detail
