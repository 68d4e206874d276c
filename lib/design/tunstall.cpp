#include "design/tunstall.hpp"

#include <vector>

namespace aivf::detail {

// Expanding the likeliest word again and again yields the best tree with a given number of
// expansions, and the first k expansions of a larger tree are that tree for k. So one run tells
// how every subtree size shares its expansions among the symbols, and equal budgets can share one
// entry of Splits: expansion k goes to the symbol whose subtree has the likeliest word to offer.
std::optional<TunstallCode> tunstall_code(std::span<const double> probabilities, unsigned size) {
  const auto symbols = static_cast<unsigned>(probabilities.size());
  if (symbols < 2 || symbols > size) return std::nullopt;
  const unsigned types = symbols - 1;
  const unsigned expansions = (size - 1) / types;

  TunstallCode code{Splits(types, size), 0};
  std::vector<double> expanded{1};       // The probability of each expanded word, the root first.
  std::vector<unsigned> taken(symbols);  // Expansions under each first symbol.
  const auto offer = [&](unsigned symbol) {
    return probabilities[symbol] * expanded[taken[symbol]];
  };
  const auto record = [&](unsigned budget) {
    for (unsigned type = 0; type < types; ++type) {
      const unsigned split = 1 + taken[type] * types;
      code.splits.set(type, budget, split);
      budget -= split;
    }
  };
  // Fewer than |S| - 1 codewords are left over. They go down the last branches to a word that
  // stops, so each subtree is recorded with and without them.
  const unsigned spare = (size - 1) % types;
  for (;;) {
    code.expected_length += expanded.back();
    const unsigned words = 1 + static_cast<unsigned>(expanded.size()) * types;
    record(words);
    record(words + spare);
    if (expanded.size() == expansions) return code;
    unsigned likeliest = 0;
    for (unsigned symbol = 1; symbol < symbols; ++symbol) {
      if (offer(symbol) > offer(likeliest)) likeliest = symbol;
    }
    expanded.push_back(offer(likeliest));
    ++taken[likeliest];
  }
}

}  // namespace aivf::detail
