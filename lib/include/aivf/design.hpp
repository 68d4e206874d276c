// Designs an optimal AIVF code for a source with or without memory, to study rather than to
// compress with. docs/algorithm.md explains the terms. These calls use GMP, which ends the process
// if one of its own allocations fails.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "aivf/common.hpp"

namespace aivf {

struct DesignOptions {
  unsigned size = 256;  ///< Codewords in each tree, from 2 to 4096.
  ShapeKind shape = ShapeKind::ladder;
  Solver solver = Solver::automatic;
  /// At most this many trees, which may then leave codewords unused; 0 is no limit. Their types are
  /// picked by a heuristic, and the code is optimal for those types.
  unsigned max_trees = 0;
  /// The types in which a word may end, 0 among them; empty is all. Not with max_trees.
  std::vector<unsigned> types{};
  bool exact = false;   ///< Prove optimality in rationals. Solver::ellipsoid always does.
  bool insist = false;  ///< Do not refuse a design that would take hours.
  /// Called often, so it must be cheap. Returning false stops with ErrorKind::cancelled. If the
  /// caller has less than 1 MiB of stack left, it is called from a thread for which the caller
  /// waits.
  std::function<bool(const DesignProgress&)> progress{};
};

/// A source with memory: in each state it draws a symbol, which decides the next state.
struct MarkovSource {
  /// By state, then by symbol, and written like "6", "0.25", "1e-9" or "1/3".
  std::vector<std::vector<std::string>> weights;
  /// Likewise. If it is empty, the source is of first order: symbol i leads to state i.
  std::vector<std::vector<unsigned>> next_states{};
};

namespace detail {
struct DesignedCode;
}

/// Lengths are in symbols per codeword and rates in bits per symbol. A source that never has a
/// choice of symbols needs no code: it has no trees, an infinite expected length and a rate of 0.
struct Design {
  struct Symbol {
    std::size_t index = 0;  ///< Its place among the weights that were given.
    double probability = 0;
  };
  struct Tree {
    unsigned type = 0;
    double stationary_probability = 0;
    double expected_length = 0;
    std::vector<unsigned> first_symbols;  ///< The ranks that can come next when it is in use.
    std::size_t state = 0;                ///< The state that it belongs to, as in State::index.
  };
  struct Word {
    std::vector<unsigned> symbols;  ///< Ranks: places in Design::symbols. May be empty.
    double probability = 0;         ///< Given that its tree is the current one.
    unsigned next_type = 0;
  };
  struct State {
    std::size_t index = 0;   ///< Its place among the states that were given.
    double probability = 0;  ///< The share of all symbols that are drawn in it.
    double entropy = 0;
    unsigned first_type = 0;  ///< The root of its shape.
    /// 0 if it has one symbol, which then joins the words that lead to it.
    unsigned type_count = 0;
  };
  /// A source that draws the same symbols equally often, but independently.
  struct Memoryless {
    double entropy = 0;
    double expected_length = 0;  ///< Of its optimal code with this size and shape, and all types.
  };

  std::vector<Symbol> symbols;  ///< By falling probability, without those of weight 0.
  std::vector<unsigned> types;  ///< The types among whose codes this one is optimal.
  std::vector<Tree> trees;      ///< Those that parsing can reach, by type.

  double expected_length = 0;
  double upper_bound = 0;  ///< On every code with these types; at most a relative 1e-9 higher.
  double rate = 0;
  double entropy = 0;                     ///< With states, the entropy rate.
  double huffman_rate = 0;                ///< This and the next ignore states, as Memoryless does.
  std::optional<double> tunstall_length;  ///< Nothing if there are more symbols than codewords.

  bool proven_optimal = false;
  std::string expected_length_exact;     ///< Such as "703/334", if proven.
  std::vector<std::string> certificate;  ///< The x of each of `types` as a fraction, if proven.

  Solver solver = Solver::iterative;  ///< The method that finished the design.
  std::uint64_t oracle_calls = 0;

  /// The words of one of `trees`, in the order of their codewords.
  [[nodiscard]] AIVF_API std::vector<Word> dictionary(unsigned type) const;

  std::shared_ptr<const detail::DesignedCode> code;  ///< Opaque.

  std::uint64_t cuts = 0;                ///< Of the ellipsoid method.
  std::vector<State> states;             ///< Those that the source keeps coming back to.
  std::optional<Memoryless> memoryless;  ///< From design_markov() only.
};

/// Weights come in any order, and at most 4096 are positive. Throws ErrorKind::invalid_argument,
/// infeasible, over_limit or cancelled.
AIVF_API Design design(std::span<const std::uint64_t> weights, const DesignOptions& options = {});

/// The same for weights of any length written like "6", "0.25", "1e-9" or "1/3", read exactly.
AIVF_API Design design(std::span<const std::string> weights, const DesignOptions& options = {});

/// The same for a source with at most 1024 states, and at most 16384 positive weights in those that
/// it keeps coming back to. The others, and symbols that only they have, do not count in the long
/// run and are left out. If it can settle in either of two sets of states, no one code is the best,
/// which is ErrorKind::invalid_argument.
AIVF_API Design design_markov(const MarkovSource& source, const DesignOptions& options = {});

/// Learns from `content`, as the compressor does, a source with at most `max_states` states, from 1
/// to 64, that all lead to each other. Its symbols are the 256 bytes, and its weights their counts.
/// Throws ErrorKind::invalid_argument unless the content has from 1 byte to under 4 GiB.
AIVF_API MarkovSource learn_source(Bytes content, unsigned max_states);

/// The parse trees in Graphviz's language. `names` are by rank, and a0, a1, ... if there are none.
AIVF_API std::string to_dot(const Design& design, std::span<const std::string> names = {});

}  // namespace aivf
