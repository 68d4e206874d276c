#include "design_options.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "cli/arguments.hpp"
#include "cli/failure.hpp"
#include "cli/values.hpp"

namespace aivfz {
namespace {

using Format = DesignRequest::Format;

// "0,6,0,3,0,1" could be six weights, but not when 0.6, 0.3 and 0.1 happen to sum to 1.
bool are_probabilities_with_commas(const std::vector<std::string>& items) {
  if (items.size() < 4 || items.size() % 2 != 0) return false;
  double sum = 0;
  for (std::size_t i = 0; i < items.size(); i += 2) {
    if (items[i] != "0" || items[i + 1].find_first_not_of("0123456789") != std::string::npos) {
      return false;
    }
    sum += std::strtod(("0." + items[i + 1]).c_str(), nullptr);
  }
  return std::abs(sum - 1) < 0.02;
}

std::vector<std::string> split_weights(std::string_view list) {
  constexpr std::string_view blanks = " \t\r\n";
  std::vector<std::string> items;
  bool other_separator = false;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    std::string_view item = list.substr(start, end - start);
    item.remove_prefix(std::min(item.find_first_not_of(blanks), item.size()));
    item = item.substr(0, item.find_last_not_of(blanks) + 1);
    other_separator = other_separator || item.find_first_of("; \t\r\n") != std::string_view::npos;
    items.emplace_back(item);
    start = end + 1;
  }
  if (items.size() > 1 && (other_separator || are_probabilities_with_commas(items))) {
    throw UsageError(
        "--weights seems to have decimal commas; write decimal points, and commas only between "
        "weights, as in 0.6,0.3,0.1");
  }
  if (other_separator) throw UsageError("--weights takes commas between weights, as in 6,3,1");
  return items;
}

void apply(const Argument& argument, DesignRequest& request) {
  aivf::DesignOptions& options = request.options;
  const std::string_view value = argument.value;
  switch (argument.flag) {
    case Flag::operand:
      if (request.file) throw UsageError("design takes one FILE");
      request.file = value;
      break;
    case Flag::weights:
      request.weights = split_weights(value);
      break;
    case Flag::size:
      options.size = parse_number("--size", value, 2, 4096);
      break;
    case Flag::bits:
      options.size = 1U << parse_number("--bits", value, 1, 12);
      break;
    case Flag::shape:
      options.shape = parse_shape(value).value_or(aivf::ShapeKind::ladder);
      request.either_shape = value == "auto";
      break;
    case Flag::solver:
      options.solver = parse_solver(value);
      break;
    case Flag::trees:
      options.max_trees = parse_number("--trees", value, 1, 4096);
      break;
    case Flag::types:
      options.types = parse_types(value);
      break;
    case Flag::exact:
      options.exact = true;
      break;
    case Flag::insist:
      options.insist = true;
      break;
    case Flag::json:
      request.format = Format::json;
      break;
    case Flag::dot:
      request.format = Format::dot;
      break;
    case Flag::quiet:
      request.verbosity = Verbosity::quiet;
      break;
    case Flag::verbose:
      request.verbosity = Verbosity::verbose;
      break;
    default:  // --classic is what design does anyway.
      break;
  }
}

}  // namespace

DesignRequest parse_design_request(int argc, char** argv) {
  const std::vector<Argument> arguments = split_design_arguments(argc, argv);
  const auto has = [&](Flag flag) {
    return std::any_of(arguments.begin(), arguments.end(),
                       [&](const Argument& argument) { return argument.flag == flag; });
  };
  DesignRequest request;
  if (has(Flag::help)) {
    request.format = Format::help;
    return request;
  }
  for (const Argument& argument : arguments) apply(argument, request);

  const auto exclude = [&](Flag first, Flag second, const std::string& clash) {
    if (has(first) && has(second)) throw UsageError(clash + "; drop one of the two");
  };
  exclude(Flag::operand, Flag::weights,
          "a FILE and --weights, which is one list such as 0.6,0.3,0.1, both give the source");
  exclude(Flag::size, Flag::bits, "--size and --bits both give the number of codewords");
  exclude(Flag::trees, Flag::types, "--trees and --types both choose the trees");
  exclude(Flag::json, Flag::dot, "--json and --dot both choose the output");
  if (!request.file && request.weights.empty()) {
    throw UsageError("design needs a FILE or --weights, such as --weights 6,3,1");
  }
  return request;
}

std::string_view design_help_text() {
  return R"(Usage: aivfz design (FILE | --weights LIST) [OPTION...]

Designs the optimal AIVF code for a memoryless source, and compares it with the
entropy, Tunstall's code and Huffman's.

Source:
      FILE            the counts of its bytes; "-" is standard input
      --weights LIST  integers, decimals or fractions in any order, such as 6,3,1
                      or 0.5,1/3,1/6; zeros are dropped

Code:
      --size D        codewords in each tree, 2 to 4096 (default 256)
      --bits K        the same as --size 2^K
      --shape NAME    ladder (default, the paper's), huffman, or auto for the
                      better of the two
      --trees N       at most N trees, whose types a heuristic picks
      --types LIST    only these types, such as 0,1,3; they count in order of
                      falling weight, and 0 must be among them

Method:
      --solver NAME   auto (default), iterative, or ellipsoid (the paper's)
      --exact         prove optimality in rationals; ellipsoid always does
      --insist        start even if it is expected to take hours

Output:
      --json          one JSON object
      --dot           the parse trees, for Graphviz: ... | dot -Tsvg > trees.svg
  -v, --verbose       list the dictionaries even if they have over 256 words
  -q, --quiet         show no progress
  -h, --help          print this help

Exit status: 0 success, 1 failure or no feasible code, 2 wrong usage.
)";
}

}  // namespace aivfz
