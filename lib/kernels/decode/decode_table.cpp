#include "kernels/decode/decode_table.hpp"

#include <bit>
#include <numeric>

#include "base/bits.hpp"
#include "base/vector.hpp"
#include "kernels/decode/table_plan.hpp"

namespace aivf::detail {
namespace {

using Run = TablePlan::Run;
using Piece = DecodeTable::Piece;

constexpr std::size_t largest_table = std::size_t{32} << 20;
constexpr unsigned narrowest_row = 4;

/// Rows whose ends and symbols lie in two arrays.
template <unsigned width>
struct Rows {
  std::uint8_t* ends;
  std::uint8_t* symbols;

  Rows operator+(std::size_t rows) const { return {ends + 2 * rows, symbols + width * rows}; }
};

/// Copies a run's elements through `change`, which works on vectors of them.
template <class Element, class Change>
[[gnu::always_inline]] inline void transform(const Run& run, const std::uint8_t* from,
                                             std::uint8_t* to, Change change) {
  constexpr std::size_t step = rows_at_a_time * sizeof(Element);
  for (std::size_t done = 0, size = run.budget * sizeof(Element); done < size; done += step) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < step; i += 16) {
      Vector<Element, 16> some;
      std::memcpy(&some, from + done + i, sizeof some);
      change(some);
      std::memcpy(to + done + i, &some, sizeof some);
    }
  }
}

/// A run that stops keeps nothing of what it is copied from. Masks do that, not a branch.
template <unsigned width>
[[gnu::always_inline]] inline void copy_run(const Run& run, Rows<width> from, Rows<width> to) {
  const std::uint16_t kept = run.subtree == TablePlan::stop ? 0 : UINT16_MAX;
  const auto added = static_cast<std::uint16_t>(run.has_symbol | run.next_tree << 8);
  transform<std::uint16_t>(run, from.ends, to.ends,
                           [=](auto& ends) AIVF_INLINE_LAMBDA { ends = (ends & kept) + added; });
  if constexpr (width <= 8) {
    using Row = std::conditional_t<width == 8, std::uint64_t, std::uint32_t>;
    transform<Row>(run, from.symbols, to.symbols,
                   [symbol = Row{run.symbol}, shift = 8 * run.has_symbol](auto& rows)
                       AIVF_INLINE_LAMBDA { rows = rows << shift | symbol; });
  } else {
    for (std::size_t i = 0, size = std::size_t{run.budget} * width; i < size; i += width) {
      // The whole row is copied, a byte too far, since that is fastest.
      const auto row = load<std::array<std::uint8_t, width>>(from.symbols + i);
      to.symbols[i] = run.symbol;
      store(to.symbols + i + run.has_symbol, row);
    }
  }
}

/// Moves the words of a copied run that no longer fit their rows into pieces.
template <unsigned width>
void link_long_words(const Run& run, Rows<width> from, Rows<width> to, std::uint8_t* table,
                     std::size_t& table_end, bool keeps_counts) {
  // The widest rows take two pieces.
  constexpr std::size_t room = sizeof(Piece::symbols);
  const auto add = [&](const Piece& piece) {
    store(table + table_end, piece);
    table_end += sizeof piece;
    return static_cast<std::uint32_t>(table_end - sizeof piece);
  };
  for (std::size_t i = 0; i < run.budget; ++i, from = from + 1, to = to + 1) {
    if (to.ends[0] <= width) continue;
    Piece piece{{run.symbol}, 1, 0};
    if (from.ends[0] > width) {
      piece.link = load<std::uint32_t>(from.symbols);
      const auto next = load<Piece>(table + piece.link);
      if (next.count < room) {
        std::copy_n(next.symbols.begin(), room - 1, piece.symbols.begin() + 1);
        piece.count += next.count;
        piece.link = next.link;
      }
    } else {
      constexpr std::size_t in_front = width < room ? width : width - room;
      std::copy_n(from.symbols, in_front, piece.symbols.begin() + 1);
      piece.count += in_front;
      if constexpr (in_front < width)
        piece.link = add({load<decltype(Piece::symbols)>(from.symbols + in_front), room, 0});
    }
    if (!keeps_counts) to.ends[0] = DecodeTable::long_word;
    store(to.symbols, add(piece));
  }
}

/// Where the parts of a table lie: the trees' ends and rows, the other subtrees', and the pieces.
struct TableLayout {
  TableLayout(const Code& code, std::size_t tree_rows, std::size_t other_rows,
              std::size_t long_rows, unsigned width)
      : rows(code.bits() == 8 ? DecodeTable::fixed_row_offset : round_up(2 * tree_rows, 64)),
        other_ends(rows + tree_rows * width),
        others(other_ends + round_up(2 * other_rows, 64)),
        pieces(others + round_up(other_rows * width, 64)),
        size(pieces + long_rows * sizeof(Piece) * (width < sizeof(Piece::symbols) ? 1 : 2)) {}

  std::size_t rows;
  std::size_t other_ends;
  std::size_t others;
  std::size_t pieces;
  std::size_t size;
};

template <unsigned width>
[[gnu::always_inline]] inline void fill(const TablePlan& plan, const TableLayout& layout,
                                        unsigned tree_size, std::uint8_t* table) {
  const Rows<width> trees{table, table + layout.rows};
  const Rows<width> others{table + layout.other_ends, table + layout.others};
  std::size_t table_end = layout.pieces;
  for (const std::uint16_t number : plan.order()) {
    const TablePlan::Subtree& subtree = plan.subtree(number);
    Rows<width> to = (subtree.budget == tree_size ? trees : others) + subtree.first_row;
    for (const Run& run : plan.runs_of(subtree)) {
      const TablePlan::Subtree& rest = plan.subtree(run.subtree);
      const Rows<width> from = others + rest.first_row;
      copy_run(run, from, to);
      if (rest.longest_word >= width && run.has_symbol != 0) [[unlikely]]
        link_long_words(run, from, to, table, table_end, tree_size == 256);
      to = to + run.budget;
    }
  }
}

/// Narrow rows keep a table in the cache, but each word that overflows one takes extra work.
/// The first words of some slices show how often that would be.
unsigned choose_row_width(const Code& code, const TablePlan& plan,
                          std::span<const DecodeTask> typical) {
  constexpr std::size_t always_cached = std::size_t{256} << 10;
  constexpr std::size_t trials = 384;
  // In cycles: a long word costs this many, and a look-up one for each `always_cached` bytes.
  const std::size_t cycles_per_long_word = code.bits() == 8 ? 20 : 80;
  // Following the trials takes as long as narrow rows save on this many codewords.
  constexpr std::size_t least_codewords = 100'000;
  unsigned width =
      std::clamp(std::bit_ceil(plan.longest_word()), narrowest_row, DecodeTable::widest_row);
  std::size_t codewords = 0;
  for (const DecodeTask& task : typical) codewords += task.codewords;
  if (width == narrowest_row || plan.tree_rows() * width <= always_cached ||
      codewords < least_codewords) {
    return width;
  }

  std::array<unsigned, DecodeTable::widest_row + 2> lengths{};
  const std::size_t task_step = divide_up(typical.size(), trials / 8);
  const std::size_t words_per_task = trials * task_step / typical.size();
  for (std::size_t i = 0; i < typical.size(); i += task_step) {
    const Bytes packed = typical[i].packed_codewords(code);
    unsigned type = 0;
    for (std::size_t word = 0; word < std::min(words_per_task, typical[i].codewords); ++word) {
      unsigned length = 0;
      type = follow_codeword(code, type, peek_bits(packed, word * code.bits()) & (code.size() - 1),
                             [&](bool is_symbol, std::uint8_t /*symbol*/) {
                               length += is_symbol ? 1 : 0;
                               return true;
                             });
      ++lengths[std::min(length, DecodeTable::widest_row + 1)];
    }
  }
  const auto cycles_with = [&](unsigned row_width) {
    const unsigned long_words = std::accumulate(lengths.begin() + row_width + 1, lengths.end(), 0U);
    return cycles_per_long_word * long_words +
           trials * std::max(plan.tree_rows() * row_width, always_cached) / always_cached;
  };
  for (unsigned narrower = width / 2; narrower >= narrowest_row; narrower /= 2) {
    if (cycles_with(narrower) < cycles_with(width)) width = narrower;
  }
  return width;
}

std::size_t affordable_rows(std::size_t codewords) {
  return std::min(codewords, largest_table) * table_rows_per_codeword;
}

std::size_t most_tree_rows(const Code& code) {
  return std::size_t{code.tree_count()} * code.size() + rows_at_a_time;
}

}  // namespace

std::size_t decode_table_bound(const Code& code, std::size_t codewords) {
  const std::size_t trees = most_tree_rows(code);
  if (trees > affordable_rows(codewords)) return 0;
  const std::size_t others = std::min(
      std::size_t{code.shape().state_count()} * code.size() * (code.size() / 2 + rows_at_a_time) +
          code.shape().type_count() * 2 * rows_at_a_time * rows_at_a_time,
      affordable_rows(codewords));
  return std::min(TableLayout(code, trees, others + code.size(), 0, DecodeTable::widest_row).size +
                      (trees + others) * sizeof(Piece),
                  largest_table);
}

std::optional<DecodeTable> build_decode_table(Isa isa, const Code& code, std::size_t codewords,
                                              Buffer& memory, std::span<const DecodeTask> typical) {
  const std::size_t bound = decode_table_bound(code, codewords);
  if (bound == 0) return std::nullopt;
  const TablePlan plan(code, std::min(affordable_rows(codewords), bound / (2 + narrowest_row)));
  if (!plan.complete()) return std::nullopt;
  // Runs that stop are copied from the start of the other rows, so there must be a tree's worth.
  const auto layout_with = [&](unsigned row_width) {
    return TableLayout(code, plan.tree_rows(),
                       std::max(plan.other_rows(), code.size() + rows_at_a_time),
                       plan.most_rows_over(row_width), row_width);
  };
  // The room set aside for long words can make a narrower table the larger one.
  unsigned width = choose_row_width(code, plan, typical);
  while (width < DecodeTable::widest_row && layout_with(width).size > bound) width *= 2;
  const TableLayout layout = layout_with(width);
  if (layout.size > bound) return std::nullopt;

  std::uint8_t* table = memory.reserve(layout.size);
  run_with(isa, [&, tree_size = code.size()] {
    if (width == 32) return fill<32>(plan, layout, tree_size, table);
    if (width == 16) return fill<16>(plan, layout, tree_size, table);
    if (width == 8) return fill<8>(plan, layout, tree_size, table);
    fill<4>(plan, layout, tree_size, table);
  });
  return DecodeTable{table, layout.rows, width, plan.longest_word()};
}

}  // namespace aivf::detail
