#include "cli/options.hpp"

#include <unistd.h>

#include <algorithm>
#include <climits>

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
  if (word == "train") return Command::train;
  return std::nullopt;
}

/// `aivfz train` compressed a file of that name before there was such a command. It still does,
/// unless samples and an output follow, which was never valid.
bool means_file_named_train(int argc, char** argv) {
  if (argv[1] != std::string_view("train") || access(argv[1], F_OK) != 0) return false;
  const Arguments rest = split_arguments(argc - 1, argv + 1);
  return !has(rest, Flag::operand) || !has(rest, Flag::output);
}

Command choose_command(std::optional<Command> named, const Arguments& arguments) {
  if (has(arguments, Flag::help)) return Command::help;
  if (has(arguments, Flag::version)) return Command::version;
  // -z undoes the letters before it, as in an alias, and those after it undo -z, as tar's -d does.
  Arguments letters;
  for (const Argument& argument : arguments) {
    if (argument.flag == Flag::compress) letters.clear();
    letters.push_back(argument);
  }
  if (has(letters, Flag::list)) {
    require(!has(letters, Flag::test), "-l and -t are different commands; drop one of the two");
    require(named.value_or(Command::info) == Command::info, "-l contradicts the command");
    return Command::info;
  }
  if (has(letters, Flag::test)) {
    const Command tested = named.value_or(Command::test);
    require(tested == Command::test || tested == Command::decompress, "-t contradicts the command");
    return Command::test;
  }
  if (has(letters, Flag::decompress)) {
    const Command reading = named.value_or(Command::decompress);
    require(reading != Command::compress && reading != Command::train,
            "-d contradicts the command");
    return reading;
  }
  const Command command = named.value_or(Command::compress);
  require(!has(letters, Flag::compress) || command == Command::compress,
          "-z contradicts the command");
  return command;
}

/// As in xz, 0 is never.
std::optional<std::chrono::milliseconds> parse_timeout(std::string_view text) {
  const std::chrono::milliseconds timeout(parse_number("--flush-timeout", text, 0, INT_MAX));
  return timeout.count() > 0 ? std::optional(timeout) : std::nullopt;
}

void apply(const Argument& argument, Options& options) {
  const std::string_view value = argument.value;
  aivf::CompressOptions& compress = options.compress;
  // clang-format off
  switch (argument.flag) {
    case Flag::operand:   options.inputs.emplace_back(value); break;
    case Flag::to_stdout: options.output.emplace("-"); break;
    case Flag::output:    options.output = value; break;
    case Flag::output_directory: options.output_directory = value; break;
    case Flag::suffix:    options.suffix = value; break;
    case Flag::sparse:    options.sparse = true; break;
    case Flag::no_sparse: options.sparse = false; break;
    case Flag::flush_timeout: options.flush_timeout = parse_timeout(value); break;
    case Flag::range:     options.range = parse_range(value); break;
    case Flag::force:     options.force = true; break;
    case Flag::keep:      options.remove_source = false; break;
    case Flag::remove:    options.remove_source = true; break;
    case Flag::recursive: options.recursive = true; break;
    case Flag::json:      options.json = true; break;
    case Flag::tree:      options.tree = true; break;
    case Flag::recover:   options.recover = true; break;
    case Flag::dictionary: options.dictionary_path = value; break;
    case Flag::lines:     options.lines = true; break;
    case Flag::size:      options.train.size = parse_size("--size", value); break;
    case Flag::quiet:     options.verbosity = Verbosity::quiet; break;
    case Flag::verbose:   options.verbosity = Verbosity::verbose; break;
    case Flag::memory:    options.decompress.memory_limit = parse_size("--memory", value); break;
    case Flag::threads:   compress.threads = parse_number("-T", value, 0, most_threads); break;
    case Flag::level:     compress.level = int(parse_number("the level", value, 1, 9)); break;
    case Flag::fast:      compress.level = 1; break;
    case Flag::best:      compress.level = 9; break;
    case Flag::model:     compress.model = parse_model(value); break;
    case Flag::stride:    compress.stride = parse_number("--stride", value, 1, 65535); break;
    case Flag::block_size: compress.block_size = parse_block_size(value); break;
    case Flag::long_matches: compress.long_matches = true; break;
    case Flag::states:    compress.states = parse_number("--states", value, 1, 64); break;
    case Flag::shape:     compress.shape = parse_shape(value); break;
    case Flag::bits:      compress.bits = parse_number("--bits", value, 4, 12); break;
    case Flag::trees:     compress.max_trees = parse_number("--trees", value, 1, 65535); break;
    case Flag::types:     compress.types = parse_types(value); break;
    case Flag::solver:    compress.solver = parse_solver(value); break;
    case Flag::tunstall:  compress.tunstall = true; break;
    case Flag::insist:    compress.insist = true; break;
    case Flag::no_check:  compress.checksum = false; break;
    case Flag::verify:    compress.verify = true; break;
    case Flag::format:    compress.format = parse_number("--format", value, 2, INT_MAX); break;
    case Flag::no_name:   break;  // A stream never holds a name or a time.
    case Flag::compress: case Flag::decompress: case Flag::test: case Flag::list:
    case Flag::classic: case Flag::help: case Flag::version:
      break;  // These are looked at before or after the others.
    case Flag::dot: case Flag::exact: case Flag::markov: case Flag::weights:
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

void apply_training(const Arguments& arguments, Options& options) {
  if (options.command != Command::train) {
    require(!options.lines && !has(arguments, Flag::size), "--lines and --size are for train");
    return;
  }
  require(options.output.has_value(), "train needs -o PATH for the dictionary");
  require(!options.remove_source && !options.dictionary_path, "train takes neither --rm nor -D");
  options.train.solver = options.compress.solver.value_or(aivf::Solver::automatic);
  options.train.states = options.compress.states;
}

// Compression options are not refused when decoding, since `tar -I 'aivfz -9'` just adds -d.
void check_combination(const Arguments& arguments, const Options& options) {
  require(!options.json || options.command == Command::info, "--json is for info and design");
  require(!options.tree || options.command == Command::info, "--tree is for info");
  require(!has(arguments, Flag::trees) || !has(arguments, Flag::types),
          "--trees and --types both choose the trees; drop one of the two");
  require(!options.range || options.command == Command::decompress, "--range is for decompress");
  require(!options.range || !options.remove_source,
          "--rm would lose all that lies outside --range; drop one of the two");
  require(!options.recover || options.command == Command::decompress,
          "--recover is for decompress");
  require(!options.recover || (!options.range && !options.remove_source),
          "--recover takes neither --range nor --rm");
  require(!options.suffix.empty() && options.suffix.find('/') == std::string::npos,
          "-S takes a suffix such as .avf, without a slash");
  const bool writes =
      options.command == Command::compress || options.command == Command::decompress;
  if (options.output_directory) {
    require(writes, "--output-dir is for compress and decompress");
    require(!options.output_directory->empty(), "--output-dir needs a name");
    require(!options.output, "--output-dir and -c or -o both name the output; drop one of the two");
  }
  if (!has(arguments, Flag::output)) return;
  const bool trains = options.command == Command::train;
  require(writes || trains, "-o is for compress, decompress and train");
  require(!has(arguments, Flag::to_stdout), "-c and -o both name the output; drop one of the two");
  require(options.output != "", "-o needs a name");
  require(trains || options.output == "-" || (options.inputs.size() == 1 && !options.recursive),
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
  const bool has_command = argc > 1 && !means_file_named_train(argc, argv);
  const std::optional<Command> named = has_command ? command_named(argv[1]) : std::nullopt;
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
  apply_training(arguments, options);
  check_combination(arguments, options);
  return options;
}

}  // namespace aivfz
