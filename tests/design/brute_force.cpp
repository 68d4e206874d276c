#include "brute_force.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <numeric>
#include <optional>

namespace aivf::test {
namespace {

struct Word {
  mpq_class probability;
  unsigned length;
  unsigned next_tree;
};
using Dictionary = std::vector<Word>;

struct State {
  mpq_class length;
  std::vector<mpq_class> next;  // By place in the list of types.
};

// All dictionaries of at most `room` words under a node whose first edge is the symbol `first`.
// Probabilities are given that the next symbol is not an earlier one.
std::vector<Dictionary> trees(const std::vector<mpq_class>& p, unsigned first, unsigned room) {
  const auto symbols = static_cast<unsigned>(p.size());
  const auto tail = [&](unsigned from) {
    return std::accumulate(p.begin() + from, p.end(), mpq_class(0));
  };
  std::vector<Dictionary> all;
  for (unsigned end = first; end <= symbols; ++end) {
    // (p3): no node lacks just the last symbol. An incomplete node has a codeword of its own.
    const unsigned own = end < symbols ? 1 : 0;
    if (end == symbols - 1 || end - first + own > room) continue;
    std::vector<Dictionary> partial(1);
    if (own != 0) partial[0].push_back({tail(end) / tail(first), 0, end});
    for (unsigned symbol = first; symbol < end; ++symbol) {
      std::vector<Dictionary> longer;
      for (const Dictionary& so_far : partial) {
        const unsigned left = room - static_cast<unsigned>(so_far.size()) - (end - symbol - 1);
        for (const Dictionary& subtree : trees(p, 0, left)) {
          longer.push_back(so_far);
          for (const Word& word : subtree) {
            longer.back().push_back(
                {word.probability * p[symbol] / tail(first), word.length + 1, word.next_tree});
          }
        }
      }
      partial = std::move(longer);
    }
    all.insert(all.end(), partial.begin(), partial.end());
  }
  return all;
}

std::optional<State> state_of(const Dictionary& words, const std::vector<unsigned>& types) {
  State state{0, std::vector<mpq_class>(types.size())};
  for (const Word& word : words) {
    const auto place = std::find(types.begin(), types.end(), word.next_tree);
    if (place == types.end()) return std::nullopt;
    state.next[static_cast<std::size_t>(place - types.begin())] += word.probability;
    state.length += word.probability * word.length;
  }
  return state;
}

// Solves pi Q = pi, with the first equation replaced by sum(pi) = 1.
mpq_class gain(const std::vector<const State*>& code) {
  const std::size_t count = code.size();
  std::vector<std::vector<mpq_class>> rows(count, std::vector<mpq_class>(count + 1, 1));
  for (std::size_t to = 1; to < count; ++to) {
    for (std::size_t from = 0; from < count; ++from) {
      rows[to][from] = code[from]->next[to] - (from == to ? 1 : 0);
    }
    rows[to][count] = 0;
  }
  for (std::size_t column = 0; column < count; ++column) {
    for (std::size_t row = column; rows[column][column] == 0;)
      std::swap(rows[column], rows.at(++row));
    for (std::size_t row = 0; row < count; ++row) {
      if (row == column) continue;
      const mpq_class factor = rows[row][column] / rows[column][column];
      for (std::size_t j = column; j <= count; ++j) rows[row][j] -= factor * rows[column][j];
    }
  }
  mpq_class sum = 0;
  for (std::size_t i = 0; i < count; ++i) sum += rows[i][count] / rows[i][i] * code[i]->length;
  return sum;
}

// Tries every choice of trees for the types that the trees chosen so far lead to. A type that is
// never reached has the stand-in `unused`, which leads to type 0.
void search(const std::vector<std::vector<State>>& choices, const State& unused,
            std::vector<const State*>& code, std::optional<mpq_class>& best) {
  for (std::size_t type = 0; type < code.size(); ++type) {
    const bool reached = std::any_of(code.begin(), code.end(),
                                     [&](const State* state) { return state->next[type] != 0; });
    if (code[type] != &unused || !reached) continue;
    for (const State& state : choices[type]) {
      code[type] = &state;
      search(choices, unused, code, best);
    }
    code[type] = &unused;
    return;
  }
  best = std::max(best.value_or(0), gain(code));
}

}  // namespace

std::string brute_force_optimum(const std::vector<std::uint64_t>& falling, unsigned size,
                                const std::vector<unsigned>& types) {
  std::vector<mpq_class> weights;
  for (const std::uint64_t weight : falling) weights.emplace_back(std::to_string(weight));
  std::vector<std::vector<State>> choices;
  for (const unsigned type : types) {
    choices.emplace_back();
    for (const Dictionary& words : trees(weights, type, size)) {
      if (words.size() != size) continue;
      if (auto state = state_of(words, types)) choices.back().push_back(std::move(*state));
    }
  }
  State unused{0, std::vector<mpq_class>(types.size())};
  unused.next[0] = 1;
  std::vector<const State*> code(types.size(), &unused);
  std::optional<mpq_class> best;
  search(choices, unused, code, best);
  return best ? best->get_str() : "infeasible";
}

}  // namespace aivf::test
