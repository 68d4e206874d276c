#include "io/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>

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
  if (!S_ISREG(status_.st_mode)) return;
  start_ = lseek(fd_.get(), 0, SEEK_CUR);
  if (start_ >= 0 && start_ < status_.st_size) seekable_size_ = status_.st_size - start_;
}

std::uint64_t Input::expected_size() const {
  return S_ISREG(status_.st_mode) ? static_cast<std::uint64_t>(status_.st_size) : 0;
}

bool Input::stays_idle(std::chrono::milliseconds time) const {
  return !S_ISREG(status_.st_mode) && peeked_.empty() && !ended_ &&
         !fd_.wait_for(POLLIN, static_cast<int>(time.count()));
}

aivf::Bytes Input::peek(std::size_t size) {
  while (peeked_.size() < size && !ended_) {
    const std::size_t filled = peeked_.size();
    peeked_.resize(size);
    peeked_.resize(filled + read_descriptor(std::span(peeked_).subspan(filled)).size());
  }
  return peeked_;
}

aivf::Bytes Input::read(aivf::MutableBytes buffer) {
  if (peeked_.empty()) return read_descriptor(buffer);
  const auto count = std::min(std::ssize(peeked_), std::ssize(buffer));
  std::copy_n(peeked_.begin(), count, buffer.begin());
  peeked_.erase(peeked_.begin(), peeked_.begin() + count);
  return buffer.first(static_cast<std::size_t>(count));
}

aivf::Bytes Input::read_descriptor(aivf::MutableBytes buffer) {
  while (!ended_) {
    const ssize_t count = ::read(fd_.get(), buffer.data(), buffer.size());
    if (count >= 0) {
      ended_ = count == 0;
      bytes_read_ += static_cast<std::uint64_t>(count);
      return buffer.first(static_cast<std::size_t>(count));
    }
    if (!fd_.should_retry(POLLIN)) throw_errno(name_, "cannot read");
  }
  return {};
}

std::size_t Input::read_at(std::uint64_t offset, aivf::MutableBytes buffer) const {
  for (;;) {
    const ssize_t count =
        pread(fd_.get(), buffer.data(), buffer.size(), start_ + static_cast<off_t>(offset));
    if (count >= 0) return static_cast<std::size_t>(count);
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
                         same_time(times_of(now).modified, times_of(status_).modified) &&
                         same_time(times_of(now).changed, times_of(status_).changed);
  if (!untouched) throw FileError(name_, "not removed, because it changed while it was read");
  if (unlink(name_.c_str()) != 0) throw_directory_errno(name_, "cannot remove", "");
}

}  // namespace aivfz
