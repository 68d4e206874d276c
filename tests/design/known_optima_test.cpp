// Optima from the paper and from an independent rational solver.
#include <doctest/doctest.h>

#include <gmpxx.h>

#include <map>

#include "sources.hpp"

namespace aivf::test {
namespace {

using Words = std::map<std::vector<unsigned>, std::pair<double, unsigned>>;

void check_dictionary(const Design& code, unsigned type, const Words& expected) {
  const std::vector<Design::Word> words = code.dictionary(type);
  REQUIRE(words.size() == expected.size());
  for (const Design::Word& word : words) {
    REQUIRE(expected.contains(word.symbols));
    CHECK(word.probability == doctest::Approx(expected.at(word.symbols).first));
    CHECK(word.next_type == expected.at(word.symbols).second);
  }
}

}  // namespace

TEST_CASE("the paper's example gives the trees of its Figure 2") {
  for (const Solver solver : {Solver::automatic, Solver::iterative, Solver::ellipsoid}) {
    DesignOptions options;
    options.size = 7;
    options.solver = solver;
    const Design code = design(Weights{6, 3, 1}, options);
    CHECK(code.expected_length == doctest::Approx(2.10479));
    CHECK(code.tunstall_length.value_or(0) == doctest::Approx(1.96));
    CHECK(code.huffman_rate == doctest::Approx(1.4));
    REQUIRE(code.trees.size() == 2);
    CHECK(code.trees[0].expected_length == doctest::Approx(1.8856));
    CHECK(code.trees[1].expected_length == doctest::Approx(2.332));
    CHECK(code.trees[0].stationary_probability == doctest::Approx(85.0 / 167));
    check_dictionary(code, 0,
                     {{{0}, {0.24, 1}},
                      {{0, 0}, {0.144, 1}},
                      {{0, 0, 0}, {0.0864, 1}},
                      {{0, 0, 0, 0}, {0.1296, 0}},
                      {{1}, {0.12, 1}},
                      {{1, 0}, {0.18, 0}},
                      {{2}, {0.1, 0}}});
    check_dictionary(code, 1,
                     {{{1, 0}, {0.18, 1}},
                      {{1, 0, 0}, {0.108, 1}},
                      {{1, 0, 0, 0}, {0.162, 0}},
                      {{1, 1}, {0.225, 0}},
                      {{1, 2}, {0.075, 0}},
                      {{2}, {0.1, 1}},
                      {{2, 0}, {0.15, 0}}});
  }
}

TEST_CASE("every solver gives the known optima exactly") {
  struct Known {
    Weights weights;
    unsigned size;
    std::vector<unsigned> types;
    std::string expected_length;
  };
  const std::vector<Known> optima{
      {{6, 3, 1}, 7, {}, "703/334"},
      {{6, 3, 1}, 2, {}, "5/7"},
      {{6, 3, 1}, 16, {}, "8879/2930"},
      {{6, 3, 1}, 7, {0}, "49/25"},
      {{3, 1}, 8, {}, "3623/1024"},
      {{1, 1}, 8, {}, "3"},
      {{1, 1, 1}, 4, {}, "6/5"},
      {{1, 1, 1, 1}, 4, {}, "1"},
      {{1, 1, 1, 1, 1}, 8, {}, "20/17"},
      {{8, 4, 2, 1, 1}, 16, {}, "32/15"},
      {{97, 2, 1},
       32,
       {},
       "2036743811710456434613833555899132087831876990664408880460734900/12080977229109641522"
       "6318791379675953453907575350109126413822047"},
      {{1, 3, 6}, 7, {}, "703/334"},
      {{5, 4, 3, 2}, 3, {}, "238/293"},
      {{9, 5, 4, 2}, 5, {0, 2}, "348/287"},
      {{20, 11, 7, 5, 3, 2, 1}, 4, {}, "153223/181231"},
      {{20, 11, 7, 5, 3, 2, 1}, 32, {}, "30621472670003730970/14195433471813858877"},
      {{20, 11, 7, 5, 3, 2, 1}, 32, {0, 1, 3}, "13580230587/6360230572"},
      {{20, 11, 7, 5, 3, 2, 1}, 4, {0}, "infeasible"},
      {{1000000, 1000, 10, 1},
       24,
       {},
       "2328111579798117584587199422886824010947942817414310968479991617274836914183347074429"
       "2399174705516414694260612230388118435795461448065629531/10248025272163190443365028457"
       "1911018923068523225234128416925519724031162657762566102811170342356252158291190467068"
       "9619839502082152005693383"},
      {{40, 21, 13, 9, 6, 5, 4, 2}, 64, {}, "8470155075142584264460/3498596247256432873307"},
  };
  for (const Known& known : optima) {
    DesignOptions options;
    options.size = known.size;
    options.types = known.types;
    for (const Solver solver : {Solver::automatic, Solver::iterative, Solver::ellipsoid}) {
      CHECK(optimum(known.weights, options, solver) == known.expected_length);
    }
    if (known.expected_length == "infeasible") continue;
    const mpq_class exact(known.expected_length);
    const Design rounded = design(known.weights, options);
    CHECK_FALSE(rounded.proven_optimal);
    CHECK(rounded.expected_length == doctest::Approx(exact.get_d()).epsilon(1e-9));
    CHECK(rounded.upper_bound >= exact.get_d());
  }
}

}  // namespace aivf::test
