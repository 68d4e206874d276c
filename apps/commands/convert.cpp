// compress, decompress and test.
#include <optional>

#include "cli/design_progress.hpp"
#include "cli/failure.hpp"
#include "commands/commands.hpp"
#include "commands/describe.hpp"
#include "commands/destinations.hpp"
#include "commands/each_file.hpp"
#include "commands/pump.hpp"
#include "commands/range.hpp"
#include "commands/recover.hpp"
#include "commands/verify.hpp"
#include "io/output.hpp"

namespace aivfz {
namespace {

/// Whether the input, which may be empty, does not even begin like a stream.
bool is_foreign(Input& input) {
  constexpr std::size_t magic_size = 4;
  const aivf::Bytes start = input.peek(magic_size);
  try {
    aivf::Inspector inspector;
    inspector.push(start);
    inspector.finish();
  } catch (const aivf::Error& error) {
    return start.empty() || error.kind() == aivf::ErrorKind::wrong_format;
  }
  return false;
}

bool may_remove_source(Console& console, const Input& input, const Output& output) {
  if (input.is_anonymous()) return false;
  if (output.is_new_file() && input.is_removable()) return true;
  console.warning(input.name() + ": not removed, because " +
                  (output.is_new_file() ? "it" : "the output") + " is not a regular file");
  return false;
}

void complete(const Options& options, Console& console, const Input& input, Output& output) {
  output.end_content();
  const bool remove = options.remove_source && may_remove_source(console, input, output);
  // Content that was decompressed has passed its checksums already.
  if (remove && options.command == Command::compress)
    verify(output, input, options.decompress, console);
  if (!output.inherit_attributes(input)) {
    console.warning(output.name() + ": cannot set the mode or the modification time");
  }
  output.commit(remove);
  if (remove) input.remove();
}

/// A progress line would garble what is typed or shown on the terminal.
ProgressLine progress_of(Console& console, const Input& input, const Output& output) {
  return {console, input.name(), input.expected_size(),
          !input.is_terminal() && !output.is_terminal()};
}

aivf::Compressor make_compressor(aivf::CompressOptions options, Console& console) {
  options.on_warning = [&console](const std::string& message) { console.warning(message); };
  // Only designs that were asked for can take long.
  if (options.solver) {
    options.design_progress = watch_design(
        console, [&console](const std::string& status, double) { console.set_activity(status); });
  }
  if (options.design_progress || console.verbosity() == Verbosity::verbose) {
    options.on_design = [&console](const aivf::DesignReport& report) {
      console.set_activity("");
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
  Destinations destinations(options);
  return for_each_file(options, console, [&](Input& input, unsigned depth) {
    Output output(destinations.path_for(input, depth), input, options.force);
    if (!options.force && output.is_terminal()) {
      throw FileError(output.name(),
                      "compressed data is not written to a terminal; redirect it, use -f, or see "
                      "aivfz --help");
    }
    std::optional<aivf::Inspector> inspector;
    if (options.verbosity == Verbosity::verbose) inspector.emplace();
    {
      ProgressLine progress = progress_of(console, input, output);
      pump.compress(compressor, input, options.flush_timeout, progress, [&](aivf::Bytes bytes) {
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
  Destinations destinations(options);
  return for_each_file(options, console, [&](Input& input, unsigned depth) {
    const std::string path = destinations.path_for(input, depth);
    Output output(path, input, options.force);
    if (options.sparse.value_or(output.is_new_file())) output.leave_holes();
    std::uint64_t bytes_read = 0;
    std::uint64_t size = 0;
    std::optional<std::string> losses;
    {
      ProgressLine progress = progress_of(console, input, output);
      const Sink sink = [&](aivf::Bytes bytes) {
        output.write(bytes);
        size += bytes.size();
      };
      const auto read_in_order = [&](const Sink& to) {
        // As with zcat -f, one command then reads both plain and compressed files.
        if (options.force && path == "-" && is_foreign(input))
          return pump.copy(input, progress, to);
        pump.decompress(decompressor, input, progress, to);
      };
      if (options.recover) {
        losses = recover(options, console, input, progress, sink);
      } else if (!options.range) {
        read_in_order(sink);
      } else if (!read_range(options, input, progress, sink)) {
        cut_range(*options.range, read_in_order, sink);
      }
      bytes_read = progress.done();
    }
    complete(options, console, input, output);
    if (losses) throw FileError(input.name(), *losses);
    console.detail(describe_sizes(input.name(), bytes_read, size) + ", " + output.name());
  });
}

int run_test(const Options& options, Console& console) {
  aivf::Decompressor decompressor(options.decompress);
  Pump pump;
  return for_each_file(options, console, [&](Input& input, unsigned) {
    std::uint64_t size = 0;
    ProgressLine progress(console, input.name(), input.expected_size(), true);
    pump.decompress(decompressor, input, progress, [&](aivf::Bytes b) { size += b.size(); });
    console.detail(describe_sizes(input.name(), input.bytes_read(), size) + ", OK");
  });
}

}  // namespace aivfz
