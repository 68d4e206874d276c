#include "dictionary/word_table.hpp"

#include <algorithm>

namespace aivf::detail {

WordTable::WordTable(const Code& code) {
  const Shape& shape = code.shape();
  std::vector<unsigned> types;
  std::vector<std::uint8_t> tree_of(shape.type_count());
  for (unsigned type = 0; type < shape.type_count(); ++type) {
    // Stored splits leave out the trees that cannot be reached.
    if (!code.has_tree(type) || code.split(type, code.size()) == 0) continue;
    tree_of[type] = static_cast<std::uint8_t>(types.size());
    types.push_back(type);
  }
  tree_count_ = types.size();
  next_trees_.reserve(tree_count_ * code.size());
  words_.reserve(tree_count_ * code.size());

  struct Branch {
    unsigned type;
    bool is_right;
    unsigned budget;
    std::size_t symbols_before;
  };
  std::vector<Branch> pending;
  ByteVector symbols;
  const auto visit = [&](unsigned type, unsigned budget) {
    if (const unsigned split = code.split(type, budget)) {
      pending.push_back({type, true, budget - split, symbols.size()});
      pending.push_back({type, false, split, symbols.size()});
      return;
    }
    auto word = static_cast<std::uint32_t>(symbols.size() << size_shift);
    if (symbols.size() <= short_word) {
      for (std::size_t i = 0; i < symbols.size(); ++i) word |= symbols[i] << 8 * i;
    } else {
      word |= static_cast<std::uint32_t>(long_words_.size());
      append_bytes(long_words_, symbols);
    }
    longest_word_ = std::max(longest_word_, symbols.size());
    words_.insert(words_.end(), budget, word);
    next_trees_.insert(next_trees_.end(), budget, tree_of[type]);
  };
  for (const unsigned type : types) {
    symbols.clear();
    visit(type, code.size());
    while (!pending.empty()) {
      const Branch branch = pending.back();
      pending.pop_back();
      const Shape::Child child = shape[branch.type].branch(branch.is_right);
      symbols.resize(branch.symbols_before);
      if (child.is_symbol) symbols.push_back(code.symbol(branch.type, branch.is_right));
      visit(child.next_type(), branch.budget);
    }
  }
  long_words_.resize(long_words_.size() + copy_step);
}

}  // namespace aivf::detail
