#include "io/output.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "cli/failure.hpp"

namespace aivfz {
namespace {

constexpr const char* stdout_name = "(stdout)";

void write_all(const Descriptor& fd, const std::string& name, aivf::Bytes bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(fd.get(), bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno == EPIPE) {
      throw ClosedPipe();
    } else if (!fd.should_retry(POLLOUT)) {
      throw_errno(name, "cannot write");
    }
  }
}

struct PageRun {
  std::size_t size = 0;
  bool is_zero = false;
};

/// The pages at the start of `bytes` that are all zeros, or that all hold something else. Pages are
/// those of the file, in which `bytes` lies at `offset`.
PageRun first_run_of_pages(aivf::Bytes bytes, off_t offset) {
  static constexpr std::array<std::uint8_t, 4096> zeros{};
  PageRun run;
  std::size_t to_next_page = zeros.size() - static_cast<std::size_t>(offset) % zeros.size();
  for (; run.size < bytes.size(); to_next_page = zeros.size()) {
    const std::size_t size = std::min(to_next_page, bytes.size() - run.size);
    const bool is_zero = std::memcmp(bytes.data() + run.size, zeros.data(), size) == 0;
    if (run.size > 0 && is_zero != run.is_zero) break;
    run = {run.size + size, is_zero};
  }
  return run;
}

void refuse_if_input(const std::string& name, const FileStatus& output, const Input& input) {
  // A terminal, a socket or /dev/null does not give back what is written to it.
  if (S_ISCHR(output.st_mode) || S_ISSOCK(output.st_mode)) return;
  if (same_file(output, input.status())) {
    throw FileError(name, "is the same file as the input, " + input.name());
  }
}

mode_t default_mode() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

/// Tries to hand the file to the source's owner and group. Returns the source's mode, less any
/// rights that would now go to other people.
mode_t inherit_ownership(int fd, const FileStatus& source) {
  mode_t mode = source.st_mode & 07777;
  if (fchown(fd, source.st_uid, source.st_gid) == 0) return mode;
  mode &= 0777;
  if (fchown(fd, static_cast<uid_t>(-1), source.st_gid) == 0) return mode;
  const mode_t common_rights = (mode >> 3) & mode & 07;
  return (mode & 0700) | common_rights << 3 | common_rights;
}

void sync_directory_of(const std::string& path) {
  const Descriptor directory(open(directory_of(path).c_str(), O_RDONLY | O_DIRECTORY));
  if (!directory || !directory.sync()) {
    throw_errno(path, "written, but the source is kept: cannot sync the directory");
  }
}

}  // namespace

Output::Output(const std::string& path, const Input& input, bool force)
    : name_(path == "-" ? stdout_name : path), force_(force) {
  if (const auto inherited = path == "-" ? STDOUT_FILENO : descriptor_named_by(path)) {
    open_in_place(path, inherited, input);
    return;
  }
  FileStatus existing{};
  if (stat(path.c_str(), &existing) == 0) {
    refuse_if_input(name_, existing, input);
    if (S_ISDIR(existing.st_mode)) throw FileError(name_, "is a directory; name a file with -o");
    const bool holds_data = S_ISREG(existing.st_mode) || S_ISBLK(existing.st_mode);
    if (holds_data && !force) throw_already_exists(name_);
    if (!S_ISREG(existing.st_mode)) {
      open_in_place(path, std::nullopt, input);
      return;
    }
  } else if (lstat(path.c_str(), &existing) == 0) {
    if (!force) throw_already_exists(name_);  // A dangling link.
  } else if (errno != ENOENT) {
    throw_errno(name_, "cannot create");
  }
  temporary_.emplace(path, fd_);
}

void Output::open_in_place(const std::string& path, std::optional<int> inherited,
                           const Input& input) {
  fd_ = Descriptor(inherited ? dup(*inherited) : open(path.c_str(), O_WRONLY | O_NOCTTY));
  FileStatus opened{};
  if (!fd_ || fstat(fd_.get(), &opened) != 0) throw_errno(name_, "cannot open");
  refuse_if_input(name_, opened, input);
  if (!inherited && S_ISREG(opened.st_mode)) throw FileError(name_, "changed while it was opened");
  if (S_ISFIFO(opened.st_mode)) fd_.widen_pipe();
}

void Output::leave_holes() {
  FileStatus status{};
  const off_t offset = lseek(fd_.get(), 0, SEEK_CUR);
  if (fstat(fd_.get(), &status) == 0 && S_ISREG(status.st_mode) && offset >= status.st_size &&
      (fcntl(fd_.get(), F_GETFL) & O_APPEND) == 0) {
    sparse_offset_ = offset;
  }
}

void Output::write(aivf::Bytes bytes) {
  if (!sparse_offset_) return write_all(fd_, name_, bytes);
  while (!bytes.empty()) {
    const auto [size, is_zero] = first_run_of_pages(bytes, *sparse_offset_);
    is_zero ? skip(size) : write_all(fd_, name_, bytes.first(size));
    ends_in_hole_ = is_zero;
    *sparse_offset_ += static_cast<off_t>(size);
    bytes = bytes.subspan(size);
  }
}

void Output::skip(std::size_t size) {
  if (lseek(fd_.get(), static_cast<off_t>(size), SEEK_CUR) < 0) throw_errno(name_, "cannot write");
}

void Output::end_content() {
  if (!ends_in_hole_) return;
  // Unlike ftruncate(), writing the last byte works on every file system, but it costs a page.
  const std::uint8_t zero = 0;
  if (ftruncate(fd_.get(), *sparse_offset_) != 0 &&
      pwrite(fd_.get(), &zero, 1, *sparse_offset_ - 1) != 1) {
    throw_errno(name_, "cannot write");
  }
}

bool Output::inherit_attributes(const Input& input) {
  if (!is_new_file()) return true;
  if (!input.is_named_file()) return fchmod(fd_.get(), default_mode()) == 0;
  const FileStatus& source = input.status();
  const std::array times{times_of(source).accessed, times_of(source).modified};
  const bool times_set = futimens(fd_.get(), times.data()) == 0;
  return fchmod(fd_.get(), inherit_ownership(fd_.get(), source)) == 0 && times_set;
}

void Output::commit(bool durable) {
  if (temporary_ && durable && !fd_.sync()) throw_errno(name_, "cannot sync");
  // Network file systems report a full disk or quota only here.
  if (!fd_.close()) throw_errno(name_, "cannot close");
  if (!temporary_) return;
  temporary_->publish(force_);
  if (durable) sync_directory_of(name_);
}

void make_directory(const std::string& path, mode_t mode, bool durable) {
  if (access(path.c_str(), F_OK) == 0) return;
  if (mkdir(path.c_str(), mode) != 0 && errno != EEXIST) {
    throw_directory_errno(path, "cannot create", "");
  }
  if (durable) sync_directory_of(path);
}

void print(std::string_view text) {
  Descriptor fd(dup(STDOUT_FILENO));
  write_all(fd, stdout_name, {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
  if (!fd.close()) throw_errno(stdout_name, "cannot close");
}

}  // namespace aivfz
