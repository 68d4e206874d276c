// Every word is a symbol followed by a word of a smaller subtree of type 0, or is empty. So the
// rows of each such subtree are built once, and a tree is a few runs of them with a symbol put in
// front, which vectorises. Unfolding each tree from its root would cost a branch for every row.
#include "kernels/decode_table.hpp"

#include <bit>
#include <utility>
#include <vector>

#include "base/bits.hpp"
#include "base/vector.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t largest_table = std::size_t{32} << 20;

/// Narrow rows are written this many at a time, as most runs are shorter and a loop of unknown
/// length costs more than the copy. So subtrees are filled in rising order and have room after
/// them.
constexpr std::size_t rows_at_a_time = 16;

/// The consecutive codewords that begin with one symbol, or that stand for one empty word.
struct Run {
  Shape::Child node;
  unsigned budget;
};

struct Subtree {
  unsigned type;
  unsigned budget;
  std::size_t first_row;
  std::size_t first_run = 0;
  std::size_t end_run = 0;
};

/// The trees and the smaller subtrees of type 0 that can be reached, smallest first.
class Plan {
 public:
  explicit Plan(const Code& code)
      : code_(code),
        rows_(code.cells() + rows_at_a_time),
        row_of_budget_(code.size()),
        has_tree_(code.shape().type_count()) {
    runs_.reserve(16 * std::size_t{code.shape().symbol_count()});
    add_tree(0);
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows as it is walked.
    for (std::size_t i = 0; i < subtrees_.size(); ++i) {
      subtrees_[i].first_run = runs_.size();
      add_runs({false, static_cast<std::uint16_t>(subtrees_[i].type)}, subtrees_[i].budget);
      subtrees_[i].end_run = runs_.size();
    }
    std::sort(subtrees_.begin(), subtrees_.end(), [](const Subtree& a, const Subtree& b) {
      return std::pair(a.budget, a.type) < std::pair(b.budget, b.type);
    });
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }

  [[nodiscard]] unsigned longest_word() const {
    std::vector<unsigned> longest(code_.size() + 1);
    for (const Subtree& subtree : subtrees_) {
      for (const Run& run : runs_of(subtree)) {
        if (!run.node.is_symbol) continue;
        longest[subtree.budget] = std::max(longest[subtree.budget], longest[run.budget] + 1);
      }
    }
    return longest.back();
  }

  template <unsigned width, bool linked>
  [[gnu::always_inline]] void fill(std::uint8_t* rows) const {
    for (const Subtree& subtree : subtrees_) {
      std::uint8_t* to = rows + subtree.first_row * width;
      for (const Run& run : runs_of(subtree)) {
        if constexpr (width <= 8) {
          write_narrow<std::conditional_t<width == 8, std::uint64_t, std::uint32_t>>(run, rows, to);
        } else {
          write_wide<width, linked>(run, rows, to);
        }
        to += std::size_t{run.budget} * width;
      }
    }
  }

 private:
  [[nodiscard]] std::span<const Run> runs_of(const Subtree& subtree) const {
    return {runs_.data() + subtree.first_run, runs_.data() + subtree.end_run};
  }

  void add_tree(unsigned type) {
    if (has_tree_[type] != 0) return;
    has_tree_[type] = 1;
    subtrees_.push_back({type, code_.size(), std::size_t{type} * code_.size()});
  }

  void add_runs(Shape::Child node, unsigned budget) {
    while (!node.is_symbol) {
      const unsigned split = code_.split(node.index, budget);
      if (split == 0) break;
      add_runs(code_.shape()[node.index].left, split);
      node = code_.shape()[node.index].right;
      budget -= split;
    }
    runs_.push_back({node, budget});
    if (!node.is_symbol) {
      add_tree(node.index);
    } else if (row_of_budget_[budget] == 0) {
      row_of_budget_[budget] = rows_;
      subtrees_.push_back({0, budget, rows_});
      rows_ += budget + rows_at_a_time;
    }
  }

  /// Treats empty words by masks, not by a branch.
  template <class Row>
  [[gnu::always_inline]] void write_narrow(const Run& run, const std::uint8_t* rows,
                                           std::uint8_t* to) const {
    using Rows = Vector<Row, 32>;
    constexpr unsigned count_shift = 8 * sizeof(Row) - 16;
    constexpr auto word_mask = static_cast<Row>(low_mask(count_shift));
    const Row kept = 0 - static_cast<Row>(run.node.is_symbol);
    const Row added = (kept & (code_.symbol(run.node.index) + word_mask + 1)) |
                      (~kept & Row{run.node.index} << (count_shift + 8));
    // An empty word reads the table's first rows, and keeps nothing of them.
    const std::uint8_t* from =
        rows + row_of_budget_[run.node.is_symbol ? run.budget : 0] * sizeof(Row);
    for (std::size_t done = 0; done < run.budget * sizeof(Row);
         done += rows_at_a_time * sizeof(Row)) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < rows_at_a_time * sizeof(Row); i += sizeof(Rows)) {
        Rows some;
        std::memcpy(&some, from + done + i, sizeof some);
        some = (some << 8 & (word_mask & kept)) + (some & (~word_mask & kept)) + added;
        std::memcpy(to + done + i, &some, sizeof some);
      }
    }
  }

  template <unsigned width, bool linked>
  [[gnu::always_inline]] void write_wide(const Run& run, const std::uint8_t* rows,
                                         std::uint8_t* __restrict to) const {
    constexpr unsigned count_position = width - 2;
    if (!run.node.is_symbol) {
      for (std::size_t i = 0; i < run.budget; ++i, to += width) {
        std::memset(to, 0, width);
        to[width - 1] = static_cast<std::uint8_t>(run.node.index);
      }
      return;
    }
    const std::uint8_t symbol = code_.symbol(run.node.index);
    const std::size_t first_row = row_of_budget_[run.budget];
    const std::uint8_t* __restrict from = rows + first_row * width;
    for (std::size_t i = 0, count = run.budget; i < count; ++i, from += width, to += width) {
      // The whole row is copied, a byte too far, since that is fastest; its end is then mended.
      std::memcpy(to + 1, from, width);
      to[0] = symbol;
      store<std::uint16_t>(to + count_position, load<std::uint16_t>(from + count_position) + 1);
      if constexpr (linked) {
        const bool full = from[count_position] == DecodeTable::link_position;
        store(to + DecodeTable::link_position,
              full ? static_cast<std::uint32_t>(first_row + i)
                   : load<std::uint32_t>(from + DecodeTable::link_position));
        if (full) to[count_position] = 1;
      }
    }
  }

  const Code& code_;
  std::size_t rows_;
  std::vector<std::size_t> row_of_budget_;
  std::vector<std::uint8_t> has_tree_;
  std::vector<Subtree> subtrees_;
  std::vector<Run> runs_;
};

std::size_t affordable_rows(std::size_t codewords) {
  return std::min(codewords, largest_table) * table_rows_per_codeword;
}

}  // namespace

std::size_t decode_table_bound(const Code& code, std::size_t codewords) {
  if (code.cells() > affordable_rows(codewords)) return 0;
  const std::size_t most_rows = code.cells() + code.size() * (code.size() / 2 + rows_at_a_time);
  return std::min(std::min(most_rows, affordable_rows(codewords)) * DecodeTable::widest_row,
                  largest_table);
}

std::optional<DecodeTable> build_decode_table(Isa isa, const Code& code, std::size_t codewords,
                                              Buffer& memory) {
  if (code.cells() > affordable_rows(codewords)) return std::nullopt;
  const Plan plan(code);
  DecodeTable table;
  table.longest_word = plan.longest_word();
  table.linked = table.longest_word + 2 > DecodeTable::widest_row;
  table.row_width = std::clamp(std::bit_ceil(table.longest_word + 2), 4U, DecodeTable::widest_row);
  const std::size_t size = plan.rows() * table.row_width;
  if (plan.rows() > affordable_rows(codewords) || size > largest_table) return std::nullopt;

  std::uint8_t* rows = memory.reserve(size);
  run_with(isa, [&] {
    if (table.linked) return plan.fill<32, true>(rows);
    if (table.row_width == 32) return plan.fill<32, false>(rows);
    if (table.row_width == 16) return plan.fill<16, false>(rows);
    if (table.row_width == 8) return plan.fill<8, false>(rows);
    plan.fill<4, false>(rows);
  });
  table.rows = rows;
  return table;
}

}  // namespace aivf::detail
