#include "io/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "cli/failure.hpp"

namespace aivfz {
namespace {

bool same_time(const timespec& a, const timespec& b) {
  return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

}  // namespace

Input::Input(const std::string& path) : name_(input_name(path)) {
  const std::optional<int> inherited = path == "-" ? STDIN_FILENO : descriptor_named_by(path);
  anonymous_ = inherited.has_value();
  fd_ = Descriptor(inherited ? dup(*inherited) : open(path.c_str(), O_RDONLY | O_NOCTTY));
  if (!fd_ || fstat(fd_.get(), &status_) != 0) throw_errno(name_, "cannot open");
  if (S_ISDIR(status_.st_mode)) throw FileError(name_, "is a directory; use -r to go through it");
  if (S_ISFIFO(status_.st_mode)) fd_.widen_pipe();
}

std::uint64_t Input::expected_size() const {
  return S_ISREG(status_.st_mode) ? static_cast<std::uint64_t>(status_.st_size) : 0;
}

bool Input::is_idle() const {
  // A writer that is merely between two writes should not make the decoder's threads drain.
  constexpr int grace_milliseconds = 5;
  return !S_ISREG(status_.st_mode) && !fd_.wait_for(POLLIN, grace_milliseconds);
}

aivf::Bytes Input::read(aivf::MutableBytes buffer) {
  for (;;) {
    const ssize_t count = ::read(fd_.get(), buffer.data(), buffer.size());
    if (count >= 0) {
      bytes_read_ += static_cast<std::uint64_t>(count);
      return buffer.first(static_cast<std::size_t>(count));
    }
    if (!fd_.should_retry(POLLIN)) throw_errno(name_, "cannot read");
  }
}

bool Input::is_removable() const {
  FileStatus entry{};
  return is_named_file() && !(lstat(name_.c_str(), &entry) == 0 && S_ISLNK(entry.st_mode));
}

void Input::remove() const {
  FileStatus now{};
  if (lstat(name_.c_str(), &now) != 0) throw_errno(name_, "cannot remove");
  const bool untouched = same_file(now, status_) && now.st_size == status_.st_size &&
                         same_time(now.st_mtim, status_.st_mtim) &&
                         same_time(now.st_ctim, status_.st_ctim);
  if (!untouched) throw FileError(name_, "not removed, because it changed while it was read");
  if (unlink(name_.c_str()) != 0) throw_errno(name_, "cannot remove");
}

}  // namespace aivfz
