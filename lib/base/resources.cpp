#include "base/resources.hpp"

#if defined(_WIN32)
#include <windows.h>
#else
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <thread>
#include <vector>

namespace aivf::detail {

#if defined(_WIN32)

Resources available_resources(const std::string& /*root*/) {
  Resources resources{std::max(std::thread::hardware_concurrency(), 1U)};
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  if (GlobalMemoryStatusEx(&status) != 0) resources.memory = status.ullTotalPhys;
  return resources;
}

#else

namespace {

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

/// Empty if it cannot be read.
std::string text_of(const std::string& path) {
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "re"));
  std::string text;
  for (int next = 0; file && (next = std::getc(file.get())) != EOF;)
    text.push_back(static_cast<char>(next));
  return text;
}

/// The numbers that a file begins with, and zeros after them. "No limit" is written "max" or "-1".
std::array<std::uint64_t, 6> numbers_in(const std::string& path) {
  std::string text = text_of(path);
  char* next = text.data();
  std::array<std::uint64_t, 6> numbers{};
  for (std::uint64_t& number : numbers) number = std::max(std::strtoll(next, &next, 10), 0LL);
  return numbers;
}

/// The folders of the process's control group and of all that contain it, since each limits it.
/// The one hierarchy of version 2 has no controller's name.
std::vector<std::string> group_folders(const std::string& root, const std::string& controller) {
  const std::string groups = text_of(root + "/proc/self/cgroup");
  const std::string mount = root + "/sys/fs/cgroup/" + controller;
  std::vector<std::string> folders;
  // Each line is "number:controller,controller:/path".
  for (std::size_t line = 0, end = 0; (end = groups.find('\n', line)) != std::string::npos;
       line = end + 1) {
    const std::size_t names = groups.find(':', line) + 1;
    const std::size_t path = groups.find(':', names);
    if (path >= end) continue;
    const std::string listed = "," + groups.substr(names, path - names) + ",";
    if (listed.find("," + controller + ",") == std::string::npos) continue;
    const std::string group = groups.substr(path + 1, end - path - 1) + "/";
    for (std::size_t slash = 0; slash < group.size(); ++slash) {
      if (group[slash] == '/') folders.push_back(mount + group.substr(0, slash + 1));
    }
  }
  return folders;
}

void apply_group_limits(const std::string& root, Resources& resources) {
  const auto limit_time = [&](std::uint64_t quota, std::uint64_t period) {
    if (quota == 0 || period == 0) return;
    resources.cores = std::min<std::uint64_t>(resources.cores, (quota + period - 1) / period);
  };
  const auto limit_memory = [&](const std::string& path) {
    if (const std::uint64_t bytes = numbers_in(path)[0]; bytes > 0)
      resources.memory = std::min(resources.memory, bytes);
  };
  for (const std::string& folder : group_folders(root, "")) {
    const auto time = numbers_in(folder + "cpu.max");
    limit_time(time[0], time[1]);
    limit_memory(folder + "memory.max");
    limit_memory(folder + "memory.high");
  }
  for (const std::string& folder : group_folders(root, "cpu")) {
    limit_time(numbers_in(folder + "cpu.cfs_quota_us")[0],
               numbers_in(folder + "cpu.cfs_period_us")[0]);
  }
  for (const std::string& folder : group_folders(root, "memory"))
    limit_memory(folder + "memory.limit_in_bytes");
}

unsigned usable_cores() {
#if defined(__linux__)
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}

}  // namespace

Resources available_resources(const std::string& root) {
  Resources resources{usable_cores()};
  const auto page_size = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) resources.memory = pages * page_size;
  apply_group_limits(root, resources);

  const auto limit_by = [&](auto kind, std::size_t place_in_statm) {
    rlimit limit{};
    if (getrlimit(kind, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return;
    const std::uint64_t used = numbers_in(root + "/proc/self/statm")[place_in_statm] * page_size;
    const std::uint64_t most = limit.rlim_cur;
    resources.address_space = std::min(resources.address_space, most - std::min(used, most));
  };
  limit_by(RLIMIT_AS, 0);
  limit_by(RLIMIT_DATA, 5);
  return resources;
}

#endif

}  // namespace aivf::detail
