#include "commands/each_file.hpp"

#include <dirent.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <new>
#include <vector>

#include "cli/failure.hpp"
#include "commands/destinations.hpp"
#include "io/temporary_file.hpp"

namespace aivfz {
namespace {

/// Sorted, and complete before any output is created among them.
std::vector<std::string> entries_of(const std::string& path) {
  const auto close = [](DIR* directory) { closedir(directory); };
  const std::unique_ptr<DIR, decltype(close)> directory(opendir(path.c_str()), close);
  if (!directory) throw_errno(path, "cannot open");
  const std::string prefix = path.ends_with('/') ? path : path + '/';
  std::vector<std::string> entries;
  for (;;) {
    errno = 0;
    const dirent* entry = readdir(directory.get());
    if (entry == nullptr) break;
    const std::string name = entry->d_name;
    if (name != "." && name != ".." && !name.starts_with(temporary_prefix)) {
      entries.push_back(prefix + name);
    }
  }
  if (errno != 0) throw_errno(path, "cannot read");
  std::sort(entries.begin(), entries.end());
  return entries;
}

class Walk {
 public:
  Walk(const Options& options, Console& console, const FileAction& action)
      : options_(options), console_(console), action_(action) {}

  int run() {
    for (const std::string& path : options_.inputs) reporting_failure(path, &Walk::visit_operand);
    return status_;
  }

 private:
  void visit_operand(const std::string& path) {
    FileStatus status{};
    const bool descend = options_.recursive && path != "-" && stat(path.c_str(), &status) == 0 &&
                         S_ISDIR(status.st_mode);
    descend ? visit_directory(path) : visit_file(path);
  }

  void visit_directory(const std::string& path) {
    const std::vector<std::string> entries = entries_of(path);
    ++depth_;
    for (const std::string& entry : entries) reporting_failure(entry, &Walk::visit_entry);
    --depth_;
  }

  // Links could lead out of the tree or in circles, and a FIFO could block for ever.
  void visit_entry(const std::string& path) {
    FileStatus status{};
    if (lstat(path.c_str(), &status) != 0) throw_errno(path, "cannot open");
    if (S_ISDIR(status.st_mode)) return visit_directory(path);
    if (!training() && suffix_of(path, options_).empty() != compressing()) return;
    if (S_ISREG(status.st_mode)) return visit_file(path);
    console_.warning(path + ": skipped, not a regular file");
  }

  void visit_file(const std::string& path) {
    Input input(path);
    if (!compressing() && !training() && !options_.force && input.is_terminal()) {
      throw FileError(input.name(), "compressed data is not read from a terminal; name a file");
    }
    action_(input, depth_);
  }

  void reporting_failure(const std::string& path, void (Walk::*visit)(const std::string&)) {
    try {
      (this->*visit)(path);
      return;
    } catch (const FileError& error) {
      console_.error(error.what());
    } catch (const aivf::Error& error) {
      console_.error(input_name(path) + ": " + error.what() + remedy_for(error));
    } catch (const std::bad_alloc&) {
      console_.error(input_name(path) + ": out of memory; fewer threads (-T) " +
                     (compressing() ? "and smaller blocks (--block-size) " : "") + "need less");
    } catch (const std::system_error& error) {
      console_.error(input_name(path) + ": " + error.what() + "; try fewer threads (-T)");
    }
    status_ = exit_failure;
  }

  [[nodiscard]] const char* remedy_for(const aivf::Error& error) const {
    using enum aivf::ErrorKind;
    if (compressing()) return "";
    if (error.kind() == over_limit) return "; raise the limit with --memory SIZE";
    if (error.kind() == wrong_dictionary) return "; name the right one with -D";
    if (error.kind() == corrupt || error.kind() == truncated)
      return "; decompress --recover saves what is sound";
    const bool has_advice = std::string_view(error.what()).find("; use") != std::string_view::npos;
    return error.kind() == wrong_format && !has_advice
               ? "; if the file is damaged, try decompress --recover"
               : "";
  }

  [[nodiscard]] bool training() const { return options_.command == Command::train; }
  [[nodiscard]] bool compressing() const { return options_.command == Command::compress; }

  const Options& options_;
  Console& console_;
  const FileAction& action_;
  unsigned depth_ = 0;
  int status_ = exit_success;
};

}  // namespace

int for_each_file(const Options& options, Console& console, const FileAction& action) {
  return Walk(options, console, action).run();
}

}  // namespace aivfz
