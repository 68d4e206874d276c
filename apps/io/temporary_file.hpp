// A private file that takes its real name only when it is complete.
#pragma once

#include <string>
#include <string_view>

#include "io/descriptor.hpp"

namespace aivfz {

/// The name does not contain the destination's, which may already be as long as names can be.
inline constexpr std::string_view temporary_prefix = ".aivfz-tmp-";

[[noreturn]] void throw_already_exists(const std::string& path);

/// Until publish() succeeds, destruction or a signal removes the file. One may exist at a time.
class TemporaryFile {
 public:
  /// Creates the file beside `destination`, and opens `fd` on it.
  TemporaryFile(std::string destination, Descriptor& fd);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  [[nodiscard]] const std::string& path() const { return path_; }

  /// Renames the file. Without `replace`, a destination that has appeared meanwhile is an error.
  void publish(bool replace);

 private:
  std::string destination_;
  std::string path_;
  bool published_ = false;
};

}  // namespace aivfz
