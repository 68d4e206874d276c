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
  Word* next_word = words_.reserve(tree_count_ * code.size());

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
    Word word{{}, static_cast<std::uint8_t>(symbols.size()), tree_of[type]};
    if (symbols.size() <= word.symbols.size()) {
      std::ranges::copy(symbols, word.symbols.begin());
    } else {
      store(word.symbols.data(), static_cast<std::uint32_t>(long_words_.size()));
      append_bytes(long_words_, symbols);
    }
    longest_word_ = std::max(longest_word_, symbols.size());
    next_word = std::fill_n(next_word, budget, word);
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
}

}  // namespace aivf::detail
