#include <array>

#include "plan/matches/match_parser.hpp"
#include "plan/matches/search.hpp"

namespace aivf::detail {
namespace {

constexpr unsigned long_hash_length = 8;
/// A shorter match at the latest offset gives way to one that is so many bytes longer.
constexpr std::uint32_t sure_repeat = 32;
constexpr std::uint32_t price_of_offset = 8;
/// The rest of a longer match is found again through its original.
constexpr std::size_t most_entered = 32;

struct FastSettings {
  unsigned short_length;
  unsigned short_bits;
  unsigned long_bits;      ///< 0 for no table of long matches.
  unsigned patience_bits;  ///< See step_after_miss().
  bool is_careful;         ///< It enters the inside of matches, and always looks a byte ahead.
};

constexpr std::array<FastSettings, highest_greedy_level> settings_by_level{
    {{7, 14, 0, 6, false}, {5, 15, 16, 7, false}, {5, 16, 17, 8, false}, {5, 16, 18, 8, true}}};

/// In a short block the tables stay in the cache, and a few more entries gain little. Records are
/// worth a closer look at the latest offset.
enum class Manner { usual, short_block, for_records };

template <int level>
class FastParser final : public MatchParser {
  static constexpr FastSettings settings = settings_by_level[level - 1];
  static constexpr bool has_long_table = settings.long_bits > 0;

 public:
  explicit FastParser(Isa isa) : MatchParser(0), isa_(isa) {}

 private:
  struct Tables {
    std::uint32_t* short_entries = nullptr;
    std::uint32_t* long_entries = nullptr;
    unsigned short_bits = 0;
    unsigned long_bits = 0;

    /// Each enters `position` and returns the candidate that it replaces.
    [[gnu::always_inline]] std::size_t swap_short(std::uint64_t word, std::size_t position) const {
      const Hashed hashed(word, settings.short_length, short_bits);
      return hashed.candidate(std::exchange(short_entries[hashed.index], hashed.entry(position)));
    }
    [[gnu::always_inline]] std::size_t swap_long(std::uint64_t word, std::size_t position) const {
      if (!has_long_table) return SIZE_MAX;
      const Hashed hashed(word, long_hash_length, long_bits);
      return hashed.candidate(std::exchange(long_entries[hashed.index], hashed.entry(position)));
    }
    [[gnu::always_inline]] void prefetch(const std::uint8_t* at) const {
      const auto word = load<std::uint64_t>(at);
      __builtin_prefetch(&short_entries[Hashed(word, settings.short_length, short_bits).index]);
      if (has_long_table)
        __builtin_prefetch(&long_entries[Hashed(word, long_hash_length, long_bits).index]);
    }
    [[gnu::always_inline]] void insert(const std::uint8_t* block, std::size_t position) const {
      const auto word = load<std::uint64_t>(block + position);
      swap_short(word, position);
      swap_long(word, position);
    }
  };

  void clear_tables(Bytes block) override {
    tables_.short_bits = table_bits_for(block.size() / 4, settings.short_bits);
    tables_.long_bits = table_bits_for(block.size() / 4, settings.long_bits);
    const std::size_t short_size = std::size_t{1} << tables_.short_bits;
    const std::size_t size = short_size + (std::size_t{1} << tables_.long_bits);
    tables_.short_entries = memory_.reserve(size);
    tables_.long_entries = tables_.short_entries + short_size;
    std::fill_n(tables_.short_entries, size, 0);
  }

  void remember(const std::uint8_t* block, std::size_t begin, std::size_t end,
                std::size_t step) override {
    for (; begin < end; begin += step) tables_.insert(block, begin);
  }

  void parse(Bytes block, std::size_t stop, Cursor& cursor, SequenceWriter& writer) override {
    while (cursor.position < stop) {
      if (cursor.position >= cursor.next_repricing) {
        worth_ = MatchWorth::estimate(isa_, writer, block.subspan(cursor.position));
        cursor.next_repricing = cursor.position + worth_.lifetime();
      }
      run_with(std::min(isa_, Isa::avx2), [&] {
        const std::size_t end = std::min(stop, cursor.next_repricing);
        if (has_long_table && (settings.is_careful || cursor.expects_records)) {
          parse_stretch<Manner::for_records>(tables_, block, worth_, end, cursor.position,
                                             cursor.anchor, writer);
        } else if (tables_.short_bits < settings.short_bits) {
          parse_stretch<Manner::short_block>(tables_, block, worth_, end, cursor.position,
                                             cursor.anchor, writer);
        } else {
          parse_stretch<Manner::usual>(tables_, block, worth_, end, cursor.position, cursor.anchor,
                                       writer);
        }
      });
    }
  }

  /// Works on copies, which the compiler can keep in registers across the stores to the streams.
  template <Manner manner>
  [[gnu::always_inline]] static void parse_stretch(const Tables tables, const Bytes bytes,
                                                   const MatchWorth worth, const std::size_t stop,
                                                   std::size_t& position_out,
                                                   std::size_t& anchor_out,
                                                   SequenceWriter& writer) {
    constexpr bool expects_records = manner == Manner::for_records;
    const std::uint8_t* const block = bytes.data();
    const std::uint8_t* const end = block + bytes.size();
    const std::size_t search_end = bytes.size() - search_margin;
    // From here on, every recent offset stays inside the block.
    std::size_t position = std::max<std::size_t>(position_out, RecentOffsets().offsets.back());
    std::size_t anchor = anchor_out;
    const auto match_with = [&](std::size_t at, std::size_t candidate) AIVF_INLINE_LAMBDA {
      const auto offset = static_cast<std::uint32_t>(at - candidate);
      return Match{common_length(block + at, offset, end), offset};
    };
    const auto repeats = [&](std::size_t at, std::size_t offset) AIVF_INLINE_LAMBDA {
      return load<std::uint32_t>(block + at) == load<std::uint32_t>(block + at - offset);
    };

    while (position < stop) {
      const auto word = load<std::uint64_t>(block + position);
      const std::size_t long_candidate = tables.swap_long(word, position);
      const std::size_t short_candidate = tables.swap_short(word, position);
      const std::uint32_t latest = writer.recent().offsets[0];
      std::size_t start = position;
      Match match;
      if (repeats(position + 1, latest)) {
        match = match_with(++start, position + 1 - latest);
        if (long_candidate < position && match.length < sure_repeat) {
          const Match rival = match_with(position, long_candidate);
          if (rival.length > match.length + price_of_offset) {
            match = rival;
            start = position;
          }
        }
      } else if (long_candidate < position && !settings.is_careful) {
        match = match_with(position, long_candidate);
      } else if (std::min(long_candidate, short_candidate) < position) {
        match = match_with(position, long_candidate < position ? long_candidate : short_candidate);
        const std::size_t next = position + 1;
        const std::size_t next_candidate =
            tables.swap_long(load<std::uint64_t>(block + next), next);
        if (next_candidate < next) {
          const Match later = match_with(next, next_candidate);
          if (later.length > match.length) {
            match = later;
            start = next;
          }
        }
      } else {
        position += step_after_miss(position - anchor, settings.patience_bits);
        continue;
      }
      // In records, a field or two differ and then the same offset goes on.
      if (expects_records && repeats(position + 2, latest) && match.offset != latest) {
        const Match again = match_with(position + 2, position + 2 - latest);
        if (again.length + 2 >= match.length) {
          match = again;
          start = position + 2;
        }
      }
      // The next search begins after this match, and would otherwise wait for the tables.
      if (manner != Manner::short_block)
        tables.prefetch(block + std::min(start + match.length, search_end));
      extend_backwards(block, anchor, start, match);
      if (match.length < 4 || worth.gain(match, match.offset == latest, start - anchor) <= 0)
          [[unlikely]] {
        // Where literals are so cheap that a long match is refused, so would its tail be.
        position = std::max(position + step_after_miss(position - anchor, settings.patience_bits),
                            start + match.length - std::min(match.length, long_hash_length));
        continue;
      }
      writer.add(block + anchor, start - anchor, match);
      anchor = start + match.length;
      if (anchor < search_end) {
        tables.insert(block, position + 2);
        if (expects_records) tables.insert(block, start);
        if (settings.is_careful) {
          for (std::size_t at = position + 3; at + 2 < std::min(anchor, position + most_entered);
               ++at)
            tables.insert(block, at);
        }
        if (manner == Manner::short_block) {
          tables.swap_long(load<std::uint64_t>(block + anchor - 2), anchor - 2);
          tables.swap_short(load<std::uint64_t>(block + anchor - 1), anchor - 1);
        } else {
          tables.insert(block, anchor - 2);
          if (has_long_table) tables.insert(block, anchor - 1);
        }
      }
      while (anchor < search_end && repeats(anchor, writer.recent().offsets[1])) {
        const Match again = match_with(anchor, anchor - writer.recent().offsets[1]);
        tables.insert(block, anchor);
        writer.add(block + anchor, 0, again);
        anchor += again.length;
      }
      position = std::max(anchor, position + 1);
    }
    position_out = position;
    anchor_out = anchor;
  }

  Isa isa_;
  BufferOf<std::uint32_t> memory_;
  Tables tables_;
  MatchWorth worth_{0};
};

}  // namespace

std::unique_ptr<MatchParser> make_fast_parser(Isa isa, int level) {
  if (level == 1) return std::make_unique<FastParser<1>>(isa);
  if (level == 2) return std::make_unique<FastParser<2>>(isa);
  if (level == 3) return std::make_unique<FastParser<3>>(isa);
  return std::make_unique<FastParser<4>>(isa);
}

}  // namespace aivf::detail
