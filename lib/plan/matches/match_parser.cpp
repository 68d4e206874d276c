#include "plan/matches/match_parser.hpp"

#include "plan/matches/search.hpp"
#include "plan/matches/tree_finder.hpp"

namespace aivf::detail {

/// Steps are odd, so that they meet every field of aligned records.
constexpr std::size_t sparse_step = 37;

std::unique_ptr<MatchParser> MatchParser::for_level(Isa isa, int level) {
  if (level <= highest_greedy_level) return make_fast_parser(isa, level);
  return level <= highest_lazy_level ? make_lazy_parser(isa, level)
                                     : make_priced_parser(isa, level);
}

std::size_t MatchParser::memory_for(int level, std::size_t block_size) {
  if (level <= highest_greedy_level) return std::size_t{2} << 20;
  if (level <= highest_lazy_level) return std::size_t{48} << 20;
  return 2 * TreeFinder::memory_for(block_size);
}

void MatchParser::begin_block(Bytes block, std::span<const Repeat> repeats) {
  block_ = block;
  repeats_ = repeats;
  parsed_end_ = 0;
  clear_tables(block);
}

void MatchParser::warm_up(std::size_t begin) {
  constexpr std::size_t reach = std::size_t{24} << 10;
  constexpr std::size_t dense_step = 3;
  if (begin < parsed_end_ || begin + search_margin > block_.size()) return;
  const std::size_t near = std::max(parsed_end_, begin - std::min(begin, reach));
  remember(block_.data(), parsed_end_, near, sparse_step);
  remember(block_.data(), near, begin, dense_step);
  parsed_end_ = begin;
}

LzStreams MatchParser::parse_part(std::size_t begin, std::size_t end, Buffer& memory,
                                  bool expects_records) {
  SequenceWriter writer(end - begin, memory);
  Cursor cursor{begin, std::max<std::size_t>(begin, 1), expects_records};
  if (end - begin > 2 * search_margin) {
    // The parts of other models can still be copied from, as when an archive has a file twice.
    remember(block_.data(), parsed_end_, begin, sparse_step);
    const Bytes block = block_.first(end);
    const std::size_t search_end = end - search_margin;
    begin_part(block, begin);
    for (const Repeat& repeat : repeats_in(repeats_, begin, search_end)) {
      if (repeat.match.length < least_repeat_) continue;
      parse(block, repeat.begin, cursor, writer);
      // The parser's last match may have taken some of it, or all.
      const std::size_t start = std::max(repeat.begin, cursor.anchor);
      const std::size_t stop = std::min(repeat.end(), end);
      if (start + search_margin > stop) continue;
      writer.add(&block[cursor.anchor], start - cursor.anchor,
                 {static_cast<std::uint32_t>(stop - start), repeat.match.offset});
      cursor.anchor = stop;
      cursor.position = std::max(cursor.position, stop);
    }
    parse(block, search_end, cursor, writer);
    parsed_end_ = end;
  }
  return writer.finish(block_.subspan(cursor.anchor, end - cursor.anchor));
}

}  // namespace aivf::detail
