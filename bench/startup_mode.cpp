// Whole processes on a small file, where start-up is most of the time.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <stdexcept>
#include <system_error>

#include "modes.hpp"
#include "process.hpp"

namespace bench {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t small_size = 4096;
constexpr unsigned launches_a_run = 10;

class ScratchFolder {
 public:
  ScratchFolder() : path_(fs::temp_directory_path() / "aivfz-bench-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), "cannot create " + path_);
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] std::string file(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

struct Command {
  std::string program;
  std::vector<double> compress_seconds;
  std::vector<double> decompress_seconds;
  std::size_t bytes = 0;
};

double median(std::vector<double> samples) {
  std::sort(samples.begin(), samples.end());
  return samples[samples.size() / 2];
}

void round_trip(Command& command, const Buffer& content, const ScratchFolder& scratch) {
  const auto packed = scratch.file("packed");
  const auto unpacked = scratch.file("unpacked");
  command.compress_seconds.push_back(seconds_of([&] {
    run_command({command.program, "-c", scratch.file("input")}, packed);
  }));
  command.decompress_seconds.push_back(seconds_of([&] {
    run_command({command.program, "-d", "-c", packed}, unpacked);
  }));
  if (read_file(unpacked) != content) {
    throw std::runtime_error("the round trip through " + command.program + " changed the data");
  }
  command.bytes = fs::file_size(packed);
  // Truncating an old file would cost the next command more than creating a new one.
  fs::remove(packed);
  fs::remove(unpacked);
}

Line startup_line(const Run& run, const std::string& name, const Buffer& content) {
  const ScratchFolder scratch;
  write_file(scratch.file("input"), std::string(content.begin(), content.end()));
  std::array<Command, 2> commands{{{run.tool, {}, {}}, {"zstd", {}, {}}}};
  for (unsigned launch = 0; launch < run.effort.runs * launches_a_run; ++launch) {
    for (auto& command : commands) round_trip(command, content, scratch);
  }
  Line line{{"file", "file", name},
            {"bytes", "bytes|input", content.size()},
            {"aivfz_bytes", "bytes|aivfz", commands[0].bytes},
            {"zstd_bytes", "bytes|zstd", commands[1].bytes}};
  const auto append = [&](const std::string& key, std::vector<double> Command::*samples) {
    const double ours = median(commands[0].*samples);
    const double theirs = median(commands[1].*samples);
    line.push_back({"aivfz_" + key + "_ms", key + ", ms|aivfz", figure(ours, 1e-3)});
    line.push_back({"zstd_" + key + "_ms", key + ", ms|zstd", figure(theirs, 1e-3)});
    line.push_back({key + "_time_ratio", key + ", ms|ratio", figure(ours, theirs)});
  };
  append("compress", &Command::compress_seconds);
  append("decompress", &Command::decompress_seconds);
  return line;
}

}  // namespace

void compare_startup(Run& run) {
  run_command({run.tool, "-V"}, "/dev/null");
  run_command({"zstd", "-V"}, "/dev/null");
  Table table{"startup", "Whole processes on the first 4 KiB of each file, median time", {}, {}};
  for (const auto& folder : run.folders) {
    for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
      content = content.first(std::min(content.size(), small_size));
      table.lines.push_back(startup_line(run, name, Buffer(content.begin(), content.end())));
    });
  }
  run.publish(table);
}

}  // namespace bench
