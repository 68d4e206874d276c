#include "cli/options.hpp"

#include <unistd.h>

#include <algorithm>

#include "cli/arguments.hpp"
#include "cli/failure.hpp"
#include "cli/values.hpp"

namespace aivfz {
namespace {

using Arguments = std::vector<Argument>;

constexpr unsigned most_threads = 1024;

bool has(const Arguments& arguments, Flag flag) {
  return std::any_of(arguments.begin(), arguments.end(),
                     [flag](const Argument& argument) { return argument.flag == flag; });
}

void require(bool condition, const char* complaint) {
  if (!condition) throw UsageError(complaint);
}

std::optional<Command> command_named(std::string_view word) {
  if (word == "compress") return Command::compress;
  if (word == "decompress") return Command::decompress;
  if (word == "test") return Command::test;
  if (word == "info") return Command::info;
  return std::nullopt;
}

Command choose_command(std::optional<Command> named, const Arguments& arguments) {
  if (has(arguments, Flag::help)) return Command::help;
  if (has(arguments, Flag::version)) return Command::version;
  if (has(arguments, Flag::test)) {
    require(named != Command::compress && named != Command::info, "-t contradicts the command");
    return Command::test;
  }
  if (has(arguments, Flag::decompress)) {
    require(named != Command::compress, "-d contradicts the command");
    return named.value_or(Command::decompress);
  }
  return named.value_or(Command::compress);
}

void apply(const Argument& argument, Options& options) {
  const std::string_view value = argument.value;
  aivf::CompressOptions& compress = options.compress;
  // clang-format off
  switch (argument.flag) {
    case Flag::operand:   options.inputs.emplace_back(value); break;
    case Flag::to_stdout: options.output.emplace("-"); break;
    case Flag::output:    options.output = value; break;
    case Flag::force:     options.force = true; break;
    case Flag::keep:      options.remove_source = false; break;
    case Flag::remove:    options.remove_source = true; break;
    case Flag::recursive: options.recursive = true; break;
    case Flag::json:      options.json = true; break;
    case Flag::quiet:     options.verbosity = Verbosity::quiet; break;
    case Flag::verbose:   options.verbosity = Verbosity::verbose; break;
    case Flag::memory:    options.decompress.memory_limit = parse_size("--memory", value); break;
    case Flag::threads:   compress.threads = parse_number("-T", value, 0, most_threads); break;
    case Flag::level:     compress.level = int(parse_number("the level", value, 1, 9)); break;
    case Flag::model:     compress.model = parse_model(value); break;
    case Flag::stride:    compress.stride = parse_number("--stride", value, 1, 65535); break;
    case Flag::shape:     compress.shape = parse_shape(value); break;
    case Flag::bits:      compress.bits = parse_number("--bits", value, 4, 12); break;
    case Flag::trees:     compress.max_trees = parse_number("--trees", value, 1, 65535); break;
    case Flag::types:     compress.types = parse_types(value); break;
    case Flag::solver:    compress.solver = parse_solver(value); break;
    case Flag::tunstall:  compress.tunstall = true; break;
    case Flag::insist:    compress.insist = true; break;
    case Flag::no_check:  compress.checksum = false; break;
    case Flag::classic: case Flag::decompress: case Flag::test: case Flag::help: case Flag::version:
      break;  // These mean the same wherever they stand.
    case Flag::dot: case Flag::exact: case Flag::size: case Flag::weights:
      break;  // Only design knows these.
  }
  // clang-format on
}

void apply_classic(const Arguments& arguments, aivf::CompressOptions& compress) {
  require(!has(arguments, Flag::model) || compress.model == aivf::Model::bytes,
          "--classic means --model bytes; drop one of the two");
  require(!has(arguments, Flag::shape) || compress.shape == aivf::ShapeKind::ladder,
          "--classic means --shape ladder; drop one of the two");
  require(!compress.tunstall, "--classic and --tunstall are different codes; drop one of the two");
  compress.model = aivf::Model::bytes;
  compress.shape = aivf::ShapeKind::ladder;
  compress.solver = compress.solver.value_or(aivf::Solver::automatic);
}

// Compression options are not refused when decoding, since `tar -I 'aivfz -9'` just adds -d.
void check_combination(const Arguments& arguments, const Options& options) {
  require(!options.json || options.command == Command::info, "--json is for info and design");
  require(!has(arguments, Flag::trees) || !has(arguments, Flag::types),
          "--trees and --types both choose the trees; drop one of the two");
  if (!has(arguments, Flag::output)) return;
  require(options.command == Command::compress || options.command == Command::decompress,
          "-o is for compress and decompress");
  require(!has(arguments, Flag::to_stdout), "-c and -o both name the output; drop one of the two");
  require(options.output != "", "-o needs a name");
  require(options.output == "-" || (options.inputs.size() == 1 && !options.recursive),
          "-o takes one input; -c joins several");
}

void check_command_is_not_late(const std::string& first_input) {
  const bool is_command = command_named(first_input) || first_input == "design";
  if (is_command && access(first_input.c_str(), F_OK) != 0) {
    throw UsageError("the command '" + first_input + "' must come before the options");
  }
}

}  // namespace

Options parse_options(int argc, char** argv) {
  const std::optional<Command> named = argc > 1 ? command_named(argv[1]) : std::nullopt;
  const int skipped = named ? 1 : 0;
  const Arguments arguments = split_arguments(argc - skipped, argv + skipped);

  Options options;
  options.command = choose_command(named, arguments);
  if (options.command == Command::help || options.command == Command::version) return options;

  options.compress.threads = 0;
  for (const Argument& argument : arguments) apply(argument, options);
  options.decompress.threads = options.compress.threads;
  if (options.inputs.empty()) options.inputs.emplace_back("-");
  if (!named) check_command_is_not_late(options.inputs.front());
  if (has(arguments, Flag::classic)) apply_classic(arguments, options.compress);
  check_combination(arguments, options);
  return options;
}

}  // namespace aivfz
