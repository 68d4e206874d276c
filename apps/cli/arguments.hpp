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
  dictionary = 'D',
  force = 'f',
  help = 'h',
  keep = 'k',
  list = 'l',
  no_name = 'n',
  output = 'o',
  quiet = 'q',
  recursive = 'r',
  suffix = 'S',
  test = 't',
  threads = 'T',
  verbose = 'v',
  version = 'V',
  compress = 'z',
  level = 256,
  best,
  bits,
  block_size,
  classic,
  dot,
  exact,
  fast,
  flush_timeout,
  format,
  insist,
  json,
  lines,
  long_matches,
  markov,
  memory,
  model,
  no_check,
  no_sparse,
  output_directory,
  range,
  recover,
  remove,
  shape,
  size,
  solver,
  sparse,
  states,
  stride,
  tree,
  trees,
  tunstall,
  types,
  verify,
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
