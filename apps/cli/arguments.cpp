#include "cli/arguments.hpp"

#include <getopt.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <string>

#include "cli/failure.hpp"

namespace aivfz {
namespace {

using Names = std::span<const option>;

// "-" keeps operands in their place and ":" leaves the messages to us.
constexpr const char* short_options = "-:0123456789cdD:fhklno:qrS:tT:vVz";

constexpr option plain(const char* name, Flag flag) {
  return {name, no_argument, nullptr, static_cast<int>(flag)};
}

constexpr option valued(const char* name, Flag flag) {
  return {name, required_argument, nullptr, static_cast<int>(flag)};
}

// By release. Scripts may have cut a name short, so no later option makes a prefix ambiguous.
constexpr std::array first_options{
    valued("bits", Flag::bits),
    plain("classic", Flag::classic),
    plain("decompress", Flag::decompress),
    plain("force", Flag::force),
    plain("help", Flag::help),
    plain("insist", Flag::insist),
    plain("json", Flag::json),
    plain("keep", Flag::keep),
    valued("memory", Flag::memory),
    valued("model", Flag::model),
    plain("no-check", Flag::no_check),
    valued("output", Flag::output),
    plain("quiet", Flag::quiet),
    plain("recursive", Flag::recursive),
    plain("rm", Flag::remove),
    valued("shape", Flag::shape),
    valued("solver", Flag::solver),
    plain("stdout", Flag::to_stdout),
    valued("stride", Flag::stride),
    plain("test", Flag::test),
    valued("threads", Flag::threads),
    valued("trees", Flag::trees),
    plain("tunstall", Flag::tunstall),
    valued("types", Flag::types),
    plain("verbose", Flag::verbose),
    plain("version", Flag::version),
};

constexpr std::array second_options{
    plain("best", Flag::best),
    valued("block-size", Flag::block_size),
    plain("compress", Flag::compress),
    plain("fast", Flag::fast),
    valued("flush-timeout", Flag::flush_timeout),
    plain("list", Flag::list),
    plain("long", Flag::long_matches),
    plain("no-name", Flag::no_name),
    plain("no-sparse", Flag::no_sparse),
    valued("output-dir", Flag::output_directory),
    valued("range", Flag::range),
    plain("sparse", Flag::sparse),
    valued("states", Flag::states),
    valued("suffix", Flag::suffix),
    plain("to-stdout", Flag::to_stdout),
    plain("uncompress", Flag::decompress),
};

constexpr std::array third_options{
    valued("dictionary", Flag::dictionary),
    valued("format", Flag::format),
    plain("lines", Flag::lines),
    plain("recover", Flag::recover),
    valued("size", Flag::size),
    plain("tree", Flag::tree),
    plain("verify", Flag::verify),
};

constexpr std::array design_options{
    valued("bits", Flag::bits),       plain("classic", Flag::classic),
    plain("dot", Flag::dot),          plain("exact", Flag::exact),
    plain("help", Flag::help),        plain("insist", Flag::insist),
    plain("json", Flag::json),        plain("quiet", Flag::quiet),
    valued("shape", Flag::shape),     valued("size", Flag::size),
    valued("solver", Flag::solver),   valued("trees", Flag::trees),
    valued("types", Flag::types),     plain("verbose", Flag::verbose),
    valued("weights", Flag::weights), valued("markov", Flag::markov),
    valued("states", Flag::states),
};

/// getopt would read zstd's -12 as -1 and then -2, so the level is all of the word's first number.
std::string_view first_number(std::string_view word) {
  constexpr std::string_view digits = "0123456789";
  word.remove_prefix(word.find_first_of(digits));
  return word.substr(0, word.find_first_not_of(digits));
}

[[noreturn]] void reject(std::string_view word, bool value_missing) {
  const bool is_long = word.starts_with("--");
  const std::string name = is_long ? std::string(word.substr(0, word.find('=')))
                                   : std::string{'-', static_cast<char>(optopt)};
  if (value_missing) throw UsageError(name + " needs a value");
  if (is_long && optopt != 0) throw UsageError(name + " takes no value");
  throw UsageError("unknown option " + name);
}

/// For getopt: those of the first release in which `word` means one option, or else all.
std::vector<option> names_for(std::string_view word, std::initializer_list<Names> releases) {
  const std::string_view start = word.starts_with("--") ? word.substr(2, word.find('=') - 2) : "";
  const auto fits = [&](const option& known) {
    return std::string_view(known.name).starts_with(start);
  };
  std::vector<option> names;
  for (const Names added : releases) {
    names.insert(names.end(), added.begin(), added.end());
    if (std::count_if(names.begin(), names.end(), fits) == 1) break;
  }
  names.emplace_back();
  return names;
}

bool is_number(const char* word) {
  return word != nullptr && *word != '\0' && word[std::strspn(word, "0123456789")] == '\0';
}

std::vector<Argument> split(int argc, char** argv, const char* letters,
                            std::initializer_list<Names> releases) {
  std::vector<Argument> arguments;
  optind = 0;  // This makes getopt start afresh, at 1.
  while (std::max(optind, 1) < argc) {
    char** const next = argv + std::max(optind, 1);
    const std::string_view word = next[0];
    // Before a number, --tree is still short for --trees.
    const bool is_tree =
        word == "--tree" && (argv[0] == std::string_view("info") || !is_number(next[1]));
    const std::vector<option> names = names_for(is_tree ? "" : word, releases);
    const int found = getopt_long(argc, argv, letters, names.data(), nullptr);
    if (found == -1 && word == "-") {  // musl stops there, as if it were "--".
      arguments.push_back({Flag::operand, argv[optind++]});
      continue;
    }
    if (found == -1) break;
    if (found == '?' || found == ':') reject(word, found == ':');
    if (found >= '0' && found <= '9') {
      arguments.push_back({Flag::level, first_number(word)});
    } else {
      arguments.push_back({static_cast<Flag>(found), optarg != nullptr ? optarg : ""});
    }
  }
  for (int after_dashes = std::max(optind, 1); after_dashes < argc; ++after_dashes) {
    arguments.push_back({Flag::operand, argv[after_dashes]});
  }
  return arguments;
}

}  // namespace

std::vector<Argument> split_arguments(int argc, char** argv) {
  return split(argc, argv, short_options, {first_options, second_options, third_options});
}

std::vector<Argument> split_design_arguments(int argc, char** argv) {
  return split(argc, argv, "-:hqv", {design_options});
}

}  // namespace aivfz
