// Splits a command line into options and operands, by the rules of getopt_long.
#pragma once

#include <string_view>
#include <vector>

namespace aivfz {

/// An option that has a letter has that letter as its value.
enum class Flag {
  operand = 1,
  to_stdout = 'c',
  decompress = 'd',
  force = 'f',
  help = 'h',
  keep = 'k',
  output = 'o',
  quiet = 'q',
  recursive = 'r',
  test = 't',
  threads = 'T',
  verbose = 'v',
  version = 'V',
  level = 256,
  bits,
  classic,
  dot,
  exact,
  insist,
  json,
  memory,
  model,
  no_check,
  remove,
  shape,
  size,
  solver,
  stride,
  trees,
  tunstall,
  types,
  weights,
};

struct Argument {
  Flag flag;
  std::string_view value;
};

/// Skips argv[0]. Throws UsageError for an unknown option or a missing value.
std::vector<Argument> split_arguments(int argc, char** argv);
/// The same for the options of the design command.
std::vector<Argument> split_design_arguments(int argc, char** argv);

}  // namespace aivfz
