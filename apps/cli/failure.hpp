// The ways in which the tool fails, and the exit status of each.
#pragma once

#include <cerrno>
#include <stdexcept>
#include <string>
#include <system_error>

namespace aivfz {

inline constexpr int exit_success = 0;
inline constexpr int exit_failure = 1;
inline constexpr int exit_usage = 2;

/// The command line makes no sense, so no file has been touched.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// One file has failed; the others go on.
class FileError : public std::runtime_error {
 public:
  FileError(const std::string& name, const std::string& cause)
      : std::runtime_error(name + ": " + cause) {}
};

/// The reader of our output has left, which ends the whole run without a message.
class ClosedPipe : public std::exception {};

/// Reports errno as the reason why `action`, such as "cannot read", applies to the file.
[[noreturn]] inline void throw_errno(const std::string& name, const char* action) {
  const int code = errno;
  throw FileError(name, std::string(action) + ": " + std::generic_category().message(code));
}

}  // namespace aivfz
