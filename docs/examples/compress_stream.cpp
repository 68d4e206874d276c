// Compresses standard input to standard output, with the C++ API.
#include <aivf/stream.hpp>
#include <cstdio>
#include <exception>
#include <vector>

int main() try {
  aivf::CompressOptions options;
  options.level = 5;
  aivf::Compressor compressor(options);

  std::vector<std::uint8_t> input(65536);
  std::vector<std::uint8_t> output(65536);
  aivf::Progress progress;
  while (const std::size_t size = std::fread(input.data(), 1, input.size(), stdin)) {
    aivf::Bytes rest(input.data(), size);
    do {
      progress = compressor.push(rest, output);
      rest = rest.subspan(progress.consumed);
      std::fwrite(output.data(), 1, progress.produced, stdout);
    } while (!progress.done);
  }
  do {
    progress = compressor.finish(output);
    std::fwrite(output.data(), 1, progress.produced, stdout);
  } while (!progress.done);

  std::fflush(stdout);
  return std::ferror(stdin) != 0 || std::ferror(stdout) != 0 ? 1 : 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
