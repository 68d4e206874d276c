// Stands in for the tool on a system that has only the library.
// Usage: convert -d|-LEVEL FROM TO [FROM TO]...
#include <aivf/stream.hpp>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

namespace {

using Buffer = std::vector<std::uint8_t>;

Buffer read_file(const char* path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error(std::string("cannot open ") + path);
  return {std::istreambuf_iterator<char>(file), {}};
}

void write_file(const char* path, const Buffer& content) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(content.data()), std::ssize(content));
  if (!file.flush()) throw std::runtime_error(std::string("cannot write ") + path);
}

Buffer convert(const std::string& flag, const Buffer& input) {
  if (flag == "-d") return aivf::decompress(input, SIZE_MAX, {.threads = 2});
  aivf::CompressOptions options;
  options.level = -std::stoi(flag);
  options.threads = 2;
  return aivf::compress(input, options);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 4 || argc % 2 != 0)
    throw std::runtime_error("expected -d or -LEVEL, and pairs of files");
  for (int i = 2; i < argc; i += 2) write_file(argv[i + 1], convert(argv[1], read_file(argv[i])));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "convert: %s\n", error.what());
  return 1;
}
