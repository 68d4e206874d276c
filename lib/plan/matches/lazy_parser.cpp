#include "plan/matches/buckets.hpp"
#include "plan/matches/match_parser.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t least_repeat = 256;

template <unsigned ways>
class LazyParser final : public MatchParser {
 public:
  LazyParser(Isa isa, unsigned entry_bits, unsigned lookahead)
      : MatchParser(least_repeat),
        isa_(std::min(isa, Isa::avx2)),
        lookahead_(lookahead),
        finder_(entry_bits) {}

 private:
  struct Choice {
    Match match;
    int gain = 0;
  };

  void clear_tables(Bytes block) override { finder_.clear(block.size()); }
  void remember(const std::uint8_t* block, std::size_t begin, std::size_t end,
                std::size_t step) override {
    for (; begin < end; begin += step) finder_.remember(block, begin);
  }
  void begin_part(Bytes /*block*/, std::size_t begin) override { finder_.skip_to(begin); }

  void parse(Bytes block, std::size_t stop, Cursor& cursor, SequenceWriter& writer) override {
    while (cursor.position < stop) {
      if (cursor.position >= cursor.next_repricing) {
        worth_ = MatchWorth::estimate(isa_, writer, block.subspan(cursor.position));
        cursor.next_repricing = cursor.position + worth_.lifetime();
      }
      run_with(isa_, [&, worth = worth_, end = std::min(stop, cursor.next_repricing)] {
        while (cursor.position < end) step(block, worth, cursor.position, cursor.anchor, writer);
      });
    }
  }

  [[gnu::always_inline]] void step(Bytes block, const MatchWorth& worth, std::size_t& position,
                                   std::size_t& anchor, SequenceWriter& writer) {
    // Putting a match off by a byte must gain more than that literal is likely to cost.
    constexpr int price_of_waiting = 2 * MatchWorth::unit;
    Choice best;
    std::size_t start = position;
    for (; position <= start + lookahead_ && position + search_margin < block.size(); ++position) {
      const Choice here = best_at(block, worth, position, position - anchor, writer.recent());
      if (here.gain > best.gain + price_of_waiting * static_cast<int>(position - start)) {
        best = here;
        start = position;
      } else if (best.gain == 0) {
        position += step_after_miss(position - anchor, 9);
        return;
      }
    }
    extend_backwards(block.data(), anchor, start, best.match);
    writer.add(block.data() + anchor, start - anchor, best.match);
    anchor = start + best.match.length;
    position = anchor;
  }

  [[gnu::always_inline]] Choice best_at(Bytes block, const MatchWorth& worth, std::size_t position,
                                        std::size_t literals, const RecentOffsets& recent) {
    Choice best;
    const auto consider = [&](Match match, bool is_recent) {
      const int gain = worth.gain(match, is_recent, literals);
      if (gain > best.gain) best = {match, gain};
    };
    for (const std::uint32_t offset : recent.offsets) {
      if (offset > position) continue;
      const std::uint32_t length =
          common_length(&block[position], offset, block.data() + block.size());
      if (length >= 3) consider({length, offset}, true);
    }
    finder_.find(block, position, std::max(best.match.length, 3U),
                 [&](Match match) { consider(match, false); });
    return best;
  }

  Isa isa_;
  unsigned lookahead_;
  BucketFinder<ways> finder_;
  MatchWorth worth_{0};
};

}  // namespace

std::unique_ptr<MatchParser> make_lazy_parser(Isa isa, int level) {
  if (level == 5) return std::make_unique<LazyParser<4>>(isa, 19, 1);
  return std::make_unique<LazyParser<8>>(isa, 20, 2);
}

}  // namespace aivf::detail
