// File descriptors, and what the input and the output both need to know about files.
#pragma once

#include <sys/stat.h>

#include <optional>
#include <string>
#include <utility>

namespace aivfz {

using FileStatus = struct stat;

/// Owns a descriptor, or nothing if it is negative.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor() { close(); }

  explicit operator bool() const { return fd_ >= 0; }
  [[nodiscard]] int get() const { return fd_; }
  [[nodiscard]] bool is_terminal() const;
  /// Whether the poll() `events` come about in time; a negative time is no limit.
  [[nodiscard]] bool wait_for(short events, int milliseconds) const;
  /// After a failed read or write: whether to try again, having waited if that was the trouble.
  [[nodiscard]] bool should_retry(short events) const;
  /// Asks for a larger pipe, which saves most of the switches between its two processes.
  void widen_pipe() const;
  /// Waits until what was written is on the disk. False, with errno set, if that fails.
  [[nodiscard]] bool sync() const;
  /// False, with errno set, if the system now reports that data was lost.
  bool close();

 private:
  int fd_;
};

inline bool same_file(const FileStatus& a, const FileStatus& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

struct FileTimes {
  timespec accessed;
  timespec modified;
  timespec changed;  ///< Its content or its attributes.
};

FileTimes times_of(const FileStatus& status);

/// The part of the path up to and including its last slash, or "./".
std::string directory_of(const std::string& path);

/// Like throw_errno(), for a failure to change an entry of a directory. If the directory is to
/// blame, the message names it and ends in `advice`.
[[noreturn]] void throw_directory_errno(const std::string& path, const char* action,
                                        const char* advice);

/// The open descriptor that a path such as /dev/stdout or /dev/fd/63 stands for.
std::optional<int> descriptor_named_by(std::string path);

/// Keeps a closed standard descriptor from being reused for a file, into which messages would
/// then be written. Using it still fails.
void reserve_standard_descriptors();

}  // namespace aivfz
