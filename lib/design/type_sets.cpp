#include "design/type_sets.hpp"

#include <algorithm>
#include <numbers>
#include <string>

#include "design/recurrence.hpp"
#include "design/screen.hpp"

namespace aivf::detail {
namespace {

[[noreturn]] void throw_infeasible(const Problem& problem, const std::string& restriction) {
  throw Error(ErrorKind::infeasible,
              "no code for " + std::to_string(problem.shape.symbol_count()) + " symbols has " +
                  restriction + " with " + (problem.spare_codewords ? "at most " : "exactly ") +
                  std::to_string(problem.size) +
                  " codewords each; allow more trees or another number of codewords");
}

// Drops the types that have no tree, which can leave others without one.
void drop_infeasible(Problem& problem) {
  Screen screen(problem);
  for (TypeSet before; before != problem.allowed;) {
    before = problem.allowed;
    screen.sweep(std::vector<double>(problem.type_count()));
    for (unsigned type = 0; type < problem.type_count(); ++type) {
      if (!problem.allowed[type] || screen.tree_cost(type) != Screen::kInfeasible) continue;
      problem.allowed[type] = false;
      problem.treeless.push_back(type);
    }
    if (!problem.allowed[0]) throw_infeasible(problem, "trees of only these types");
  }
}

// The fewest allowed types that cut the shape into pieces of at most D ends each. From the bottom
// up, a piece that is too large loses its largest part.
TypeSet essential_types(const Problem& problem) {
  TypeSet essential(problem.type_count());
  std::vector<unsigned> ends(problem.type_count());
  std::vector<std::vector<unsigned>> cuts(problem.type_count());  // Highest allowed types below.
  essential[0] = true;
  for (unsigned type = problem.type_count(); type-- > 0;) {
    std::vector<unsigned>& parts = cuts[type];
    for (const Shape::Child child : {problem.shape[type].left, problem.shape[type].right}) {
      ends[type] += child.is_symbol ? 1 : ends[child.index];
      if (child.is_symbol) continue;
      if (problem.allowed[child.index]) {
        parts.push_back(child.index);
      } else {
        parts.insert(parts.end(), cuts[child.index].begin(), cuts[child.index].end());
      }
    }
    std::sort(parts.begin(), parts.end(), [&](unsigned first, unsigned second) {
      return std::pair(ends[first], first) < std::pair(ends[second], second);
    });
    for (; ends[type] > problem.size && !parts.empty(); parts.pop_back()) {
      essential[parts.back()] = true;
      ends[type] -= ends[parts.back()] - 1;
    }
  }
  return essential;
}

// How much a good code uses each type, per codeword sent.
struct Usage {
  std::vector<double> share;  // The probability that the word sent ends there.
  std::vector<double> words;  // The number of words in the current tree that end there.
};

Usage measure_usage(const Problem& problem, Screen& screen, std::vector<double>& x) {
  screen.sweep(x);
  Recurrence<double> recurrence(problem.shape, problem.odds, problem.size);
  recurrence.start(x);
  for (unsigned type = 0; type < problem.type_count(); ++type) {
    if (problem.allowed[type]) recurrence.grow_tree(type, screen.winner());
  }
  const Forest& forest = recurrence.forest();
  // A few lazy steps of the chain from type 0 are near enough to its stationary distribution.
  Usage usage{std::vector<double>(x.size()), {}};
  usage.share[0] = 1;
  const auto flow_to_ends = [&](bool by_odds) {
    std::vector<double> flow(forest.nodes.size());
    for (const unsigned type : forest.types()) flow[forest.roots[type]] = usage.share[type];
    for (std::size_t index = flow.size(); index-- > x.size();) {
      const Forest::Node& node = forest.nodes[index];
      flow[node.left] += flow[index] * (by_odds ? problem.odds[node.type][0] : 1);
      flow[node.right] += flow[index] * (by_odds ? problem.odds[node.type][1] : 1);
    }
    flow.resize(x.size());
    return flow;
  };
  for (unsigned step = 0; step < 16; ++step) {
    const std::vector<double> next = flow_to_ends(true);
    for (unsigned type = 0; type < x.size(); ++type) {
      usage.share[type] += 0.75 * (next[type] - usage.share[type]);
    }
  }
  usage.words = flow_to_ends(false);
  return usage;
}

// Without a type, each word that ended there goes on to the next allowed types or symbols. That
// spends codewords, each worth 1 / D nats, and gains the entropy of the further branches.
unsigned cheapest_to_drop(const Problem& problem, const TypeSet& essential, const Usage& usage,
                          const std::vector<double>& branch_nats) {
  std::vector<double> ends(problem.type_count());
  std::vector<double> nats = branch_nats;
  unsigned cheapest = 0;
  double least_loss = 0;
  for (unsigned type = problem.type_count(); type-- > 0;) {
    for (const unsigned side : {0U, 1U}) {
      const unsigned next = branch_of(problem.shape, type, side).next_type();
      ends[type] += problem.allowed[next] ? 1 : ends[next];
      if (!problem.allowed[next]) nats[type] += problem.odds[type][side] * nats[next];
    }
    const double loss =
        usage.words[type] * (ends[type] - 1) / problem.size - usage.share[type] * nats[type];
    if (problem.allowed[type] && !essential[type] && (cheapest == 0 || loss < least_loss)) {
      cheapest = type;
      least_loss = loss;
    }
  }
  return cheapest;
}

void pass_usage_down(const Problem& problem, unsigned type, Usage& usage) {
  for (const unsigned side : {0U, 1U}) {
    const unsigned next = branch_of(problem.shape, type, side).next_type();
    usage.share[next] += problem.odds[type][side] * usage.share[type];
    usage.words[next] += usage.words[type];
    if (!problem.allowed[next]) pass_usage_down(problem, next, usage);
  }
  usage.share[type] = usage.words[type] = 0;
}

void keep_most_useful(Problem& problem, unsigned max_trees) {
  const TypeSet essential = essential_types(problem);
  if (count_of(essential) > max_trees) {
    throw_infeasible(problem, "fewer than " + std::to_string(count_of(essential)) + " trees");
  }
  std::vector<double> branch_nats;
  for (const auto& odds : problem.odds) {
    branch_nats.push_back(branch_entropy(odds) * std::numbers::ln2);
  }
  Screen screen(problem);
  std::vector<double> x = ideal_x(problem);
  for (unsigned count = count_of(problem.allowed); count > max_trees;) {
    Usage usage = measure_usage(problem, screen, x);
    for (const unsigned goal = std::max(max_trees, count * 2 / 3); count > goal; --count) {
      const unsigned type = cheapest_to_drop(problem, essential, usage, branch_nats);
      problem.allowed[type] = false;
      pass_usage_down(problem, type, usage);
    }
  }
}

}  // namespace

void restrict_types(Problem& problem, std::span<const unsigned> types, unsigned max_trees) {
  problem.allowed.assign(problem.type_count(), types.empty());
  problem.allowed[0] = true;
  for (const unsigned type : types) {
    if (type < problem.type_count()) problem.allowed[type] = true;
  }
  // Spare codewords are for restricted codes only: the others are the paper's.
  const unsigned limit = max_trees == 0 ? problem.type_count() : max_trees;
  if (std::min(limit, count_of(problem.allowed)) == problem.type_count()) {
    problem.spare_codewords = false;
    return;
  }
  if (!types.empty()) drop_infeasible(problem);
  if (count_of(problem.allowed) > limit) keep_most_useful(problem, limit);
}

}  // namespace aivf::detail
