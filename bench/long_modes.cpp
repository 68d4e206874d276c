// The modes that measure aivfz alone, on a long input made of all the files.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "modes.hpp"
#include "process.hpp"

namespace bench {
namespace {

constexpr std::size_t piece_size = std::size_t{1} << 20;
constexpr std::size_t growth = 10;

/// The files one after another, cut off or repeated to reach the size.
Buffer long_input(Run& run, std::size_t default_mib) {
  const std::size_t size = (run.size_mib != 0 ? run.size_mib : default_mib) << 20;
  Buffer input;
  input.reserve(size);
  for (const auto& folder : run.folders) {
    for_each_file(folder, run.faults, [&](const std::string&, Bytes content) {
      content = content.first(std::min(content.size(), size - input.size()));
      input.insert(input.end(), content.begin(), content.end());
    });
  }
  const std::size_t period = input.size();
  if (period == 0) throw std::runtime_error("there is no data to make a long input from");
  input.resize(size);
  for (std::size_t i = period; i < size; ++i) input[i] = input[i - period];
  return input;
}

using Sink = std::function<void(Bytes)>;

/// Pushes `input` through a Compressor or a Decompressor `repeats` times as one stream. Returns the
/// seconds spent in the library.
template <class Context>
double pump(Context context, Bytes input, std::size_t repeats, MutableBytes room,
            const Sink& sink) {
  double seconds = 0;
  const auto until_done = [&](const auto& call) {
    for (aivf::Progress progress; !progress.done;) {
      seconds += seconds_of([&] { progress = call(); });
      sink(room.first(progress.produced));
    }
  };
  for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
    for (std::size_t at = 0; at < input.size(); at += piece_size) {
      auto piece = input.subspan(at, std::min(piece_size, input.size() - at));
      until_done([&] {
        const auto progress = context.push(piece, room);
        piece = piece.subspan(progress.consumed);
        return progress;
      });
    }
  }
  until_done([&] { return context.finish(room); });
  return seconds;
}

/// Times one round trip of `repeats` copies of `input`, and leaves the compressed bytes in
/// `stream`.
void stream_round_trip(const aivf::CompressOptions& options, Bytes input, std::size_t repeats,
                       Buffer& stream, Result& result) {
  Buffer room(piece_size);
  stream.clear();
  const auto keep = [&](Bytes piece) { stream.insert(stream.end(), piece.begin(), piece.end()); };
  result.compress_seconds = std::min(result.compress_seconds,
                                     pump(aivf::Compressor(options), input, repeats, room, keep));
  std::size_t delivered = 0;
  bool same = true;
  const auto verify = [&](Bytes piece) {
    while (!piece.empty()) {
      const auto expected = input.subspan(delivered % input.size());
      const auto size = std::min(piece.size(), expected.size());
      same = same && std::equal(piece.data(), piece.data() + size, expected.data());
      piece = piece.subspan(size);
      delivered += size;
    }
  };
  result.decompress_seconds =
      std::min(result.decompress_seconds, pump(aivf::Decompressor(), stream, 1, room, verify));
  if (!same || delivered != input.size() * repeats) {
    throw std::runtime_error("the round trip changed the data");
  }
}

std::array<Result, 2> measure_lengths(const aivf::CompressOptions& options, Bytes input,
                                      const Effort& effort) {
  const std::array<std::size_t, 2> repeats{1, growth};
  std::array<Result, 2> results;
  std::array<Buffer, 2> streams;
  for (unsigned run = 0; run < effort.runs; ++run) {
    for (const auto i : {0, 1})
      stream_round_trip(options, input, repeats[i], streams[i], results[i]);
  }
  if (!effort.memory) return results;
  Buffer room(piece_size);
  const Sink drop = [](Bytes) {};
  for (const auto i : {0, 1}) {
    results[i].compress_memory =
        peak_memory_of([&] { pump(aivf::Compressor(options), input, repeats[i], room, drop); });
    results[i].decompress_memory =
        peak_memory_of([&] { pump(aivf::Decompressor(), streams[i], 1, room, drop); });
  }
  return results;
}

Line length_line(const std::string& row, const std::string& direction,
                 const std::array<Result, 2>& results, double Result::*seconds,
                 std::optional<double> Result::*memory) {
  const auto& [once, tenfold] = results;
  return {{"row", "row", row},
          {"direction", "direction", direction},
          {"seconds", "seconds|once", once.*seconds, 3},
          {"tenfold_seconds", "seconds|tenfold", tenfold.*seconds, 3},
          {"time_ratio", "seconds|ratio", figure(tenfold.*seconds, once.*seconds)},
          {"peak_mib", "peak MiB|once", figure(once.*memory, mebibyte), 1},
          {"tenfold_peak_mib", "peak MiB|tenfold", figure(tenfold.*memory, mebibyte), 1},
          {"memory_ratio", "peak MiB|ratio", figure(tenfold.*memory, (once.*memory).value_or(0))}};
}

Line thread_line(const std::string& row, const std::string& direction, Bytes input, double one,
                 double two) {
  const double megabytes = static_cast<double>(input.size()) / 1e6;
  return {{"row", "row", row},
          {"direction", "direction", direction},
          {"one_thread_mb_per_s", "MB/s|one thread", figure(megabytes, one), 0},
          {"two_threads_mb_per_s", "MB/s|two threads", figure(megabytes, two), 0},
          {"speedup", "ratio", figure(one, two)}};
}

}  // namespace

void compare_threads(Run& run) {
  const auto input = long_input(run, 256);
  Table table{"threads",
              fmt::format("Two threads against one, on {} MiB", input.size() >> 20),
              {{"bytes", "", input.size()}},
              {}};
  for (const auto& row : run.rows) {
    if (!row.options) continue;
    auto threaded = *row.options;
    threaded.threads = 2;
    const auto results =
        run.compare("threads", input, {row, aivfz_row(row.name + " -T2", "", threaded)},
                    {run.effort.runs, forever, false});
    const auto& one = results[0];
    const auto& two = results[1];
    if (!one.error.empty() || !two.error.empty()) continue;
    if (one.bytes != two.bytes) run.faults.add(row.name, "the size depends on the threads");
    table.lines.push_back(
        thread_line(row.name, "compress", input, one.compress_seconds, two.compress_seconds));
    table.lines.push_back(
        thread_line(row.name, "decode", input, one.decompress_seconds, two.decompress_seconds));
  }
  run.publish(table);
}

void compare_lengths(Run& run) {
  const auto input = long_input(run, 32);
  Table table{"scaling",
              fmt::format("Streaming {} MiB once and ten times over", input.size() >> 20),
              {{"bytes", "", input.size()}},
              {}};
  for (const auto& row : run.rows) {
    if (!row.options) continue;
    const auto results = measure_lengths(*row.options, input, run.effort);
    table.lines.push_back(length_line(row.name, "compress", results, &Result::compress_seconds,
                                      &Result::compress_memory));
    table.lines.push_back(length_line(row.name, "decode", results, &Result::decompress_seconds,
                                      &Result::decompress_memory));
  }
  run.publish(table);
}

}  // namespace bench
