// Prints the Markdown tables of docs/algorithm.md: what the solvers cost as the problem grows.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "aivf/design.hpp"
#include "design/designer.hpp"

namespace {

using Weights = std::vector<std::uint64_t>;

struct Case {
  unsigned symbols;
  unsigned size;
  unsigned weight_bits;
  bool skewed = false;  // One weight has all the bits, and the others four.
};

Weights weights_for(const Case& problem) {
  std::mt19937_64 random(problem.symbols);
  Weights weights(problem.symbols);
  for (std::uint64_t& weight : weights) {
    weight = 1 + (random() >> (64 - (problem.skewed ? 4 : problem.weight_bits)));
  }
  if (problem.skewed) weights[0] = std::uint64_t{1} << problem.weight_bits;
  return weights;
}

// The fastest of as many runs as fit in a twentieth of a second.
template <class Work>
double milliseconds(const Work& work) {
  double best = HUGE_VAL;
  for (double total = 0; total < 50;) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
    best = std::min(best, took.count());
    total += took.count();
  }
  return best;
}

aivf::Design print_solver(const Case& problem, aivf::Solver solver, bool exact) {
  aivf::DesignOptions options;
  options.size = problem.size;
  options.solver = solver;
  options.exact = exact;
  const Weights weights = weights_for(problem);
  aivf::Design design;
  const double time = milliseconds([&] { design = aivf::design(weights, options); });
  std::printf(" %llu | %.*f |", static_cast<unsigned long long>(design.oracle_calls),
              time < 10 ? 2 : 0, time);
  return design;
}

void compare_solvers(const std::vector<Case>& cases) {
  std::puts(
      "| symbols | D | weight bits | iterative: calls | ms | with proof: calls | ms |"
      " ellipsoid with proof: calls | ms |\n|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
  for (const Case& problem : cases) {
    std::printf("| %u | %u | %s%u |", problem.symbols, problem.size,
                problem.skewed ? "skewed, " : "", problem.weight_bits);
    print_solver(problem, aivf::Solver::iterative, false);
    const aivf::Design iterative = print_solver(problem, aivf::Solver::iterative, true);
    const aivf::Design ellipsoid = print_solver(problem, aivf::Solver::ellipsoid, true);
    if (iterative.expected_length_exact != ellipsoid.expected_length_exact) {
      throw std::runtime_error("the solvers disagree");
    }
    std::puts("");
  }
  std::puts("");
}

// The designer as the compressor calls it, for a Zipf source.
void time_kernels() {
  using namespace aivf::detail;
  std::printf("| symbols | D | shape |");
  std::string rule = "\n|--:|--:|---|";
  for (const Isa isa : supported_isas()) {
    std::printf(" %s, ms |", std::string(isa_name(isa)).c_str());
    rule += "--:|";
  }
  std::puts(rule.c_str());
  for (const auto& [symbols, size] : {std::pair{16U, 256U}, {64, 256}, {256, 256}, {256, 4096}}) {
    Weights weights;
    for (unsigned rank = 1; rank <= symbols; ++rank) weights.push_back(1'000'000 / rank);
    for (const auto kind : {aivf::ShapeKind::huffman, aivf::ShapeKind::ladder}) {
      const Shape shape = Shape::make<std::uint64_t>(kind, weights);
      std::printf("| %u | %u | %s |", symbols, size,
                  kind == aivf::ShapeKind::ladder ? "ladder" : "Huffman");
      DesignSettings settings;
      settings.size = size;
      for (const Isa isa : supported_isas()) {
        settings.isa = isa;
        std::printf(" %.3g |", milliseconds([&] { design_trees(shape, weights, settings); }));
      }
      std::puts("");
    }
  }
}

}  // namespace

int main() {
  try {
    compare_solvers({{4, 64, 16},
                     {8, 64, 16},
                     {16, 64, 16},
                     {24, 64, 16},
                     {32, 64, 16},
                     {8, 16, 16},
                     {8, 256, 16},
                     {8, 1024, 16},
                     {8, 4096, 16},
                     {32, 256, 16},
                     {8, 64, 4},
                     {8, 64, 32},
                     {8, 64, 60},
                     {8, 64, 8, true},
                     {8, 64, 20, true},
                     {8, 64, 40, true}});
    time_kernels();
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "\naivfz-bench-solvers: %s\n", error.what());
    return EXIT_FAILURE;
  }
}
