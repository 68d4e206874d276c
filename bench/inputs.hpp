// Finding, reading and writing files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "codec.hpp"

namespace bench {

/// Tells of faults at once on standard error, and lets the run go on.
class Faults {
 public:
  void add(const std::string& subject, const std::string& cause);
  [[nodiscard]] bool any() const { return any_; }

 private:
  bool any_ = false;
};

/// Files that are totalled together: those in one folder.
struct Folder {
  std::string name;
  std::vector<std::filesystem::path> files;
};

/// Folders are searched to any depth, in order of name, leaving out what is hidden.
std::vector<Folder> find_inputs(const std::vector<std::string>& paths, Faults& faults);

/// `text` with control characters and bytes that are not UTF-8 written as \xNN.
std::string printable(std::string_view text);

Buffer read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view content);

/// Calls `visit` with each file's name and content. Whatever is thrown is that file's fault.
void for_each_file(const Folder& folder, Faults& faults,
                   const std::function<void(const std::string&, Bytes)>& visit);

/// Order-0 entropy in bits per byte.
double entropy_of(Bytes content);

}  // namespace bench
