// Clocks, child processes and their memory.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace bench {

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Runs `work` in a forked child, and returns by how many bytes that raised its peak resident
/// memory. Buffers that exist already, and program code, do not count. Unset without Linux's /proc,
/// or if `work` throws. No other thread may be running.
std::optional<double> peak_memory_of(const std::function<void()>& work);

/// Runs a command with its standard output sent to a file. Throws unless it succeeds.
void run_command(std::vector<std::string> command, const std::string& output_path);

/// What follows `key` and a colon on a line of a file such as /proc/cpuinfo; empty if none does.
std::string proc_field(const char* path, const std::string& key);

}  // namespace bench
