#include "process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <system_error>

// POSIX has no header declare it, and those of macOS do not.
extern "C" char** environ;

namespace bench {
namespace {

bool succeeds(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return false;
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

double status_bytes(const std::string& key) {
  return 1024 * std::stod(proc_field("/proc/self/status", key));
}

[[noreturn]] void report_peak(const std::function<void()>& work, int pipe_end) {
  try {
    const double before = status_bytes("RssAnon");
    work();
    const double peak = std::max(0.0, status_bytes("VmHWM") - status_bytes("RssFile") - before);
    _exit(write(pipe_end, &peak, sizeof peak) == sizeof peak ? 0 : 1);
  } catch (const std::exception&) {
    _exit(1);
  }
}

}  // namespace

std::optional<double> peak_memory_of(const std::function<void()>& work) {
#ifdef __GLIBC__
  malloc_trim(0);  // Otherwise the child reuses freed pages that are still resident, unseen.
#endif
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return std::nullopt;
  const pid_t child = fork();
  if (child == 0) report_peak(work, ends[1]);
  close(ends[1]);
  double peak = 0;
  const bool known =
      child > 0 && succeeds(child) && read(ends[0], &peak, sizeof peak) == sizeof peak;
  close(ends[0]);
  return known ? std::optional(peak) : std::nullopt;
}

void run_command(std::vector<std::string> command, const std::string& output_path) {
  std::vector<char*> words(command.size() + 1);
  std::transform(command.begin(), command.end(), words.begin(),
                 [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output_path.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "cannot run " + command[0]);
  }
  if (!succeeds(child)) throw std::runtime_error(command[0] + " failed");
}

std::string proc_field(const char* path, const std::string& key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(key)) continue;
    return line.substr(std::min(line.size(), line.find_first_not_of(" \t:", key.size())));
  }
  return {};
}

}  // namespace bench
