// Stands in for libFuzzer in ordinary builds: runs a target on files, or on a directory's files.
// A number in place of a path stands for so many seeded random inputs, as a property test.
#include <filesystem>
#include <random>

#include "fuzz/target.hpp"

int main(int argc, char** argv) {
  std::size_t count = 0;
  const auto replay = [&](const std::string& path) {
    const auto input = aivf::testing::exact_copy(aivf::testing::read_file(path));
    std::fprintf(stderr, "%s\n", path.c_str());
    LLVMFuzzerTestOneInput(input.data(), input.size());
    ++count;
  };
  const auto run_random = [&](unsigned seed) {
    std::mt19937 random(seed);
    aivf::testing::ByteVector input(random() % 200);
    for (std::uint8_t& byte : input) byte = random();
    std::fprintf(stderr, "seed %u\n", seed);
    LLVMFuzzerTestOneInput(input.data(), input.size());
    ++count;
  };
  for (int i = 1; i < argc; ++i) {
    char* end = nullptr;
    if (const unsigned long runs = std::strtoul(argv[i], &end, 10); *end == '\0') {
      for (unsigned seed = 0; seed < runs; ++seed) run_random(seed);
      continue;
    }
    if (!std::filesystem::is_directory(argv[i])) {
      replay(argv[i]);
      continue;
    }
    for (const auto& file : std::filesystem::directory_iterator(argv[i])) replay(file.path());
  }
  return count > 0 ? 0 : 1;
}
