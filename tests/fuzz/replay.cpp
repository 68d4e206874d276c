// Stands in for libFuzzer in ordinary builds: runs a target on files, or on a directory's files.
#include <filesystem>

#include "fuzz/target.hpp"

int main(int argc, char** argv) {
  std::size_t count = 0;
  const auto replay = [&](const std::string& path) {
    const auto input = aivf::testing::exact_copy(aivf::testing::read_file(path));
    std::fprintf(stderr, "%s\n", path.c_str());
    LLVMFuzzerTestOneInput(input.data(), input.size());
    ++count;
  };
  for (int i = 1; i < argc; ++i) {
    if (!std::filesystem::is_directory(argv[i])) {
      replay(argv[i]);
      continue;
    }
    for (const auto& file : std::filesystem::directory_iterator(argv[i])) replay(file.path());
  }
  return count > 0 ? 0 : 1;
}
