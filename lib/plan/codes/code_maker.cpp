#include "plan/codes/code_maker.hpp"

#include <chrono>
#include <cmath>
#include <optional>

#include "code/definition.hpp"
#include "design/designer.hpp"
#include "plan/codes/tree_rule.hpp"
#include "plan/estimate/entropy.hpp"

namespace aivf::detail {
namespace {

/// The counts by leaf. A symbol that is there only to give its state a choice counts as one.
std::vector<std::uint64_t> leaf_counts(const Code& code, const CodePlan& plan) {
  std::vector<std::uint64_t> counts;
  counts.reserve(code.shape().symbol_count());
  for (unsigned state = 0; state < plan.counts.size(); ++state) {
    while (counts.size() < code.shape().first_leaf(state + 1))
      counts.push_back(std::max(plan.counts[state][code.symbols_by_leaf()[counts.size()]], 1U));
  }
  return counts;
}

/// A count's noise is about its square root, so finer levels would describe only noise.
std::uint64_t squared_level(std::uint32_t count) {
  constexpr float step = 2;
  return std::max(std::lround(std::sqrt(static_cast<float>(count)) / step), 1L);
}

Alphabet alphabet_of(const CodePlan& plan, unsigned state, LevelScale scale) {
  const Histogram& counts = plan.counts[state];
  Alphabet alphabet(counts.size() + 1);
  std::size_t size = 0;
  for (unsigned symbol = 0; symbol < counts.size(); ++symbol) {
    alphabet[size] = {counts[symbol], static_cast<std::uint8_t>(symbol)};
    size += counts[symbol] > 0 ? 1 : 0;
  }
  alphabet.resize(size);
  for (Letter& letter : alphabet) {
    if (scale == LevelScale::squared) letter.level = squared_level(letter.level);
    if (scale == LevelScale::powers_of_two) letter.level = floor_log2(letter.level) + 1;
    if (!plan.next_states.empty()) letter.next_state = plan.next_states[state][letter.symbol];
  }
  if (alphabet.size() == 1) {
    const Letter unused{1, static_cast<std::uint8_t>(alphabet[0].symbol ^ 1)};
    alphabet.insert(unused.symbol < alphabet[0].symbol ? alphabet.begin() : alphabet.end(), unused);
  }
  return alphabet;
}

void store_splits(Code& code, const Splits& splits) {
  code.store_splits([&](unsigned type, unsigned budget) { return splits.get(type, budget); });
}

double proportional_length(const Code& code, std::span<const std::uint64_t> weights) {
  Splits splits(code.shape().type_count(), code.size());
  visit_splits(code.shape(), code.size(), [&](unsigned type, unsigned budget) {
    splits.set(type, budget, code.proportional_split(type, budget));
    return splits.get(type, budget);
  });
  return expected_length(code.shape(), weights, splits);
}

}  // namespace

Code CodeMaker::proportional_code(const CodePlan& plan, ShapeKind shape) const {
  CodeParameters parameters{options_.bits, plan.raw_bits, shape,
                            is_prescribed() ? LevelScale::plain : LevelScale::squared};
  if (plan.trees == Trees::even) {
    parameters.bits = even_codeword_bits;
    parameters.scale = LevelScale::powers_of_two;
  }
  for (unsigned state = 0; state < plan.counts.size(); ++state)
    parameters.states.push_back(alphabet_of(plan, state, parameters.scale));
  Code code(std::move(parameters));
  if (plan.counts.size() > 1) {
    // So many decode a tenth faster than all that there may be, and cost up to 1%.
    constexpr unsigned quick_trees = 160;
    const bool is_quick = level_of(options_.level).is_fast() && options_.model != Model::markov;
    const unsigned asked = options_.max_trees > 0 ? options_.max_trees
                           : is_quick             ? quick_trees
                                                  : max_trees;
    limit_trees(code, std::min(asked, max_trees));
  }
  return code;
}

std::vector<ShapeKind> CodeMaker::shapes_for(const CodePlan& plan) const {
  // The ladder has a chance only where the Huffman tree is nearly a ladder itself: with one symbol
  // of over this share. Its design is slow for more symbols than this.
  constexpr std::size_t heavy_share = 4;
  constexpr unsigned short_ladder = 32;
  if (options_.shape) return {*options_.shape};
  if (plan.counts.size() > 1 || plan.trees == Trees::even) return {ShapeKind::huffman};
  const Histogram& counts = plan.counts[0];
  const std::size_t top = *std::max_element(counts.begin(), counts.end());
  const bool is_affordable = level_of(options_.level).weighing == Weighing::learnt ||
                             distinct_symbols(counts) <= short_ladder;
  if (is_prescribed() || (is_affordable && heavy_share * top > total_count(counts))) {
    return {ShapeKind::huffman, ShapeKind::ladder};
  }
  return {ShapeKind::huffman};
}

double CodeMaker::design(Code& code, std::span<const std::uint64_t> weights, Buffer& memory) const {
  DesignSettings settings;
  settings.gap = is_prescribed() ? fine_gap : coarse_gap;
  settings.memory = &memory;
  settings.size = code.size();
  settings.solver = options_.solver.value_or(Solver::automatic);
  settings.insist = options_.insist;
  settings.isa = isa_;
  if (options_.design_progress) {
    settings.progress = [this](const DesignProgress& progress) {
      const std::lock_guard lock(report_mutex_);
      return options_.design_progress(progress);
    };
  }
  if (!code.parameters().tree_rule) {
    settings.max_trees = options_.max_trees;
    settings.types = options_.types;
  } else if (code.tree_count() < code.shape().type_count()) {
    for (unsigned type = 0; type < code.shape().type_count(); ++type) {
      if (code.has_tree(type)) settings.types.push_back(type);
    }
  }
  const auto start = std::chrono::steady_clock::now();
  const DesignedTrees trees = design_trees(code.shape(), weights, settings);
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  store_splits(code, trees.splits);
  if (options_.on_design) {
    const std::lock_guard lock(report_mutex_);
    options_.on_design({code.shape().kind(), trees.solver, code.shape().symbol_count(),
                        code.tree_count(), trees.expected_length, trees.upper_bound,
                        trees.oracle_calls, time.count(), trees.cuts});
  }
  return trees.expected_length;
}

MadeCode CodeMaker::make_tunstall(const CodePlan& plan) const {
  Code code = proportional_code(plan, ShapeKind::ladder);
  const std::optional<Splits> splits = tunstall_trees(leaf_counts(code, plan), code.size());
  if (!splits) {
    throw Error(ErrorKind::infeasible, "a Tunstall code needs a codeword for each of the " +
                                           std::to_string(code.shape().symbol_count()) +
                                           " symbols; use longer codewords");
  }
  store_splits(code, *splits);
  return {write_definition(code), std::move(code)};
}

MadeCode CodeMaker::make(const CodePlan& plan, Buffer& memory) const {
  if (options_.tunstall) return make_tunstall(plan);
  const std::vector<ShapeKind> shapes = shapes_for(plan);
  const bool designs = plan.trees == Trees::designed;
  if (!designs && shapes.size() == 1) {
    Code code = proportional_code(plan, shapes.front());
    return {write_definition(code), std::move(code)};
  }

  double total = 0;
  for (const Histogram& counts : plan.counts) total += static_cast<double>(total_count(counts));
  std::optional<MadeCode> best;
  double least_bits = 0;
  const auto offer = [&](Code code, double length) {
    ByteVector definition = write_definition(code);
    const double bits = total / length * code.bits() + 8.0 * static_cast<double>(definition.size());
    if (best && bits >= least_bits) return;
    least_bits = bits;
    best.emplace(MadeCode{std::move(definition), std::move(code)});
  };
  for (const ShapeKind shape : shapes) {
    Code code = proportional_code(plan, shape);
    const std::vector<std::uint64_t> weights = leaf_counts(code, plan);
    try {
      // The fast levels design only for payloads at which that nearly always wins.
      if (!is_prescribed() && (!designs || !level_of(options_.level).is_fast()))
        offer(code, proportional_length(code, weights));
      if (!designs) continue;
      const double length = design(code, weights, memory);
      offer(std::move(code), length);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::infeasible) throw;
      // A set of types that one shape cannot meet may suit the other.
      if (best || shape != shapes.back()) continue;
      // States that the source never leaves again can give it several long runs, and no optimum.
      if (plan.counts.size() == 1) throw;
      code = proportional_code(plan, shape);
      return {write_definition(code), std::move(code)};
    }
  }
  return std::move(best.value());
}

}  // namespace aivf::detail
