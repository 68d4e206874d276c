// Designs an optimal AIVF code for a memoryless source, to study rather than to compress with.
// docs/algorithm.md explains the terms.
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

struct DesignProgress {
  Solver solver = Solver::iterative;  ///< The method now at work.
  std::uint64_t oracle_calls = 0;
  double expected_length = 0;  ///< Of the best code so far; 0 before the first.
  double upper_bound = 0;      ///< Infinite before the first.
};

struct DesignOptions {
  unsigned size = 256;  ///< Codewords in each tree, from 2 to 4096.
  ShapeKind shape = ShapeKind::ladder;
  Solver solver = Solver::automatic;
  /// At most this many trees, which may then leave codewords unused; 0 is no limit. Their types are
  /// picked by a heuristic, and the code is optimal for those types.
  unsigned max_trees = 0;
  /// The types in which a word may end, 0 among them; empty is all. Not with max_trees.
  std::vector<unsigned> types;
  bool exact = false;   ///< Prove optimality in rationals. Solver::ellipsoid always does.
  bool insist = false;  ///< Do not refuse a design that would take hours.
  /// Called often, so it must be cheap. Returning false stops with ErrorKind::cancelled.
  std::function<bool(const DesignProgress&)> progress;
};

namespace detail {
struct DesignedCode;
}

/// Lengths are in symbols per codeword and rates in bits per symbol. A source with one symbol
/// needs no code: it has no trees, an infinite expected length and a rate of 0.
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
  };
  struct Word {
    std::vector<unsigned> symbols;  ///< Ranks: places in Design::symbols. May be empty.
    double probability = 0;         ///< Given that its tree is the current one.
    unsigned next_type = 0;
  };

  std::vector<Symbol> symbols;  ///< By falling probability, without those of weight 0.
  std::vector<unsigned> types;  ///< The types among whose codes this one is optimal.
  std::vector<Tree> trees;      ///< Those that parsing can reach, by type.

  double expected_length = 0;
  double upper_bound = 0;  ///< On every code with these types; at most a relative 1e-9 higher.
  double rate = 0;
  double entropy = 0;
  double huffman_rate = 0;
  std::optional<double> tunstall_length;  ///< Nothing if there are more symbols than codewords.

  bool proven_optimal = false;
  std::string expected_length_exact;     ///< Such as "703/334", if proven.
  std::vector<std::string> certificate;  ///< The x of each of `types` as a fraction, if proven.

  Solver solver = Solver::iterative;  ///< The method that finished the design.
  std::uint64_t oracle_calls = 0;

  /// The words of one of `trees`, in the order of their codewords.
  [[nodiscard]] AIVF_API std::vector<Word> dictionary(unsigned type) const;

  std::shared_ptr<const detail::DesignedCode> code;  ///< Opaque.
};

/// Weights come in any order, and at most 4096 are positive. Throws ErrorKind::invalid_argument,
/// infeasible, over_limit or cancelled.
AIVF_API Design design(std::span<const std::uint64_t> weights, const DesignOptions& options = {});

/// The same for weights of any length written like "6", "0.25", "1e-9" or "1/3", read exactly.
AIVF_API Design design(std::span<const std::string> weights, const DesignOptions& options = {});

}  // namespace aivf
