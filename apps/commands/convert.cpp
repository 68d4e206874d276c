// compress, decompress and test.
#include <optional>

#include "cli/failure.hpp"
#include "commands/commands.hpp"
#include "commands/describe.hpp"
#include "commands/each_file.hpp"
#include "commands/pump.hpp"
#include "io/output.hpp"

namespace aivfz {
namespace {

/// Why a file whose name lacks the suffix cannot be decompressed. If its first bytes say more,
/// such as that it is a gzip file, the library's error is thrown instead.
FileError unknown_suffix(Input& input) {
  std::uint8_t start[16];
  if (input.is_named_file()) aivf::Inspector().push(input.read(start));
  return {input.name(), "the name does not end in .aivf; use -o PATH or -c"};
}

std::string output_path(const Options& options, Input& input) {
  if (options.output) return *options.output;
  if (input.is_anonymous()) return "-";
  const std::string& path = input.name();
  const mode_t mode = input.status().st_mode;
  if (S_ISCHR(mode) || S_ISBLK(mode)) throw FileError(path, "is a device; use -o PATH or -c");
  if (options.command == Command::compress) return path + std::string(suffix);
  if (!has_suffix(path)) throw unknown_suffix(input);
  const std::string stem = path.substr(0, path.size() - suffix.size());
  return stem == "-" ? "./-" : stem;
}

bool may_remove_source(Console& console, const Input& input, const Output& output) {
  if (input.is_anonymous()) return false;
  if (output.is_new_file() && input.is_removable()) return true;
  console.warning(input.name() + ": not removed, because " +
                  (output.is_new_file() ? "it" : "the output") + " is not a regular file");
  return false;
}

void complete(const Options& options, Console& console, const Input& input, Output& output) {
  if (!output.inherit_attributes(input)) {
    console.warning(output.name() + ": cannot set the mode or the modification time");
  }
  const bool remove = options.remove_source && may_remove_source(console, input, output);
  output.commit(remove);
  if (remove) input.remove();
}

/// A progress line would garble what is typed or shown on the terminal.
ProgressLine progress_of(Console& console, const Input& input, const Output& output) {
  return {console, input.name(), input.expected_size(),
          !input.is_terminal() && !output.is_terminal()};
}

aivf::Compressor make_compressor(aivf::CompressOptions options, Console& console) {
  if (console.verbosity() == Verbosity::verbose) {
    options.on_design = [&console](const aivf::DesignReport& report) {
      console.detail(describe_design(report));
    };
  }
  try {
    return aivf::Compressor(options);
  } catch (const aivf::Error& error) {
    throw UsageError(error.what());
  }
}

}  // namespace

int run_compress(const Options& options, Console& console) {
  aivf::Compressor compressor = make_compressor(options.compress, console);
  Pump pump;
  return for_each_file(options, console, [&](Input& input) {
    Output output(output_path(options, input), input, options.force);
    if (!options.force && output.is_terminal()) {
      throw FileError(output.name(),
                      "compressed data is not written to a terminal; redirect it, use -f, or see "
                      "aivfz --help");
    }
    std::optional<aivf::Inspector> inspector;
    if (options.verbosity == Verbosity::verbose) inspector.emplace();
    {
      ProgressLine progress = progress_of(console, input, output);
      pump.compress(compressor, input, progress, [&](aivf::Bytes bytes) {
        output.write(bytes);
        if (inspector) inspector->push(bytes);
      });
    }
    complete(options, console, input, output);
    if (!inspector) return;
    const aivf::StreamInfo info = inspector->finish();
    console.detail(describe_sizes(input.name(), info.content_bytes, info.compressed_bytes) + ", " +
                   output.name());
    for (const std::string& line : describe_choices(info)) console.detail(line);
  });
}

int run_decompress(const Options& options, Console& console) {
  aivf::Decompressor decompressor(options.decompress);
  Pump pump;
  return for_each_file(options, console, [&](Input& input) {
    Output output(output_path(options, input), input, options.force);
    std::uint64_t size = 0;
    {
      ProgressLine progress = progress_of(console, input, output);
      pump.decompress(decompressor, input, progress, [&](aivf::Bytes bytes) {
        output.write(bytes);
        size += bytes.size();
      });
    }
    complete(options, console, input, output);
    console.detail(describe_sizes(input.name(), input.bytes_read(), size) + ", " + output.name());
  });
}

int run_test(const Options& options, Console& console) {
  aivf::Decompressor decompressor(options.decompress);
  Pump pump;
  return for_each_file(options, console, [&](Input& input) {
    std::uint64_t size = 0;
    ProgressLine progress(console, input.name(), input.expected_size(), true);
    pump.decompress(decompressor, input, progress, [&](aivf::Bytes b) { size += b.size(); });
    console.detail(describe_sizes(input.name(), input.bytes_read(), size) + ", OK");
  });
}

}  // namespace aivfz
