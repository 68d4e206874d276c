// What the command line asks for.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "aivf/stream.hpp"
#include "cli/console.hpp"
#include "cli/values.hpp"

namespace aivfz {

inline constexpr std::string_view default_suffix = ".aivf";

enum class Command { compress, decompress, test, info, train, help, version };

struct Options {
  Command command = Command::compress;
  std::vector<std::string> inputs;    ///< Never empty; "-" is standard input.
  std::optional<std::string> output;  ///< From -o, or "-" from -c.
  std::optional<std::string> output_directory;
  std::string suffix{default_suffix};
  std::optional<bool> sparse;  ///< Unset: only in a file that the tool creates.
  std::optional<std::chrono::milliseconds> flush_timeout;
  std::optional<ByteRange> range;
  bool force = false;
  bool remove_source = false;
  bool recursive = false;
  bool json = false;
  bool tree = false;
  bool recover = false;
  bool lines = false;
  std::optional<std::string> dictionary_path;
  Verbosity verbosity = Verbosity::normal;
  aivf::CompressOptions compress;
  aivf::DecompressOptions decompress;
  aivf::TrainOptions train;
};

/// Throws UsageError.
Options parse_options(int argc, char** argv);

std::string help_text();

}  // namespace aivfz
