#include "io/descriptor.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <climits>

#include "cli/failure.hpp"

namespace aivfz {
namespace {

bool is_descriptor_directory(const std::string& path) {
  FileStatus directory{};
  FileStatus descriptors{};
  return stat(path.c_str(), &directory) == 0 && stat("/dev/fd/", &descriptors) == 0 &&
         same_file(directory, descriptors);
}

}  // namespace

bool Descriptor::is_terminal() const { return isatty(fd_) != 0; }

bool Descriptor::wait_for(short events, int milliseconds) const {
  pollfd request{fd_, events, 0};
  return poll(&request, 1, milliseconds) > 0;
}

bool Descriptor::should_retry(short events) const {
  // Whoever shares a pipe or a terminal with us may have made it non-blocking.
  if (errno == EAGAIN && wait_for(events, -1)) return true;
  return errno == EINTR;
}

void Descriptor::widen_pipe() const {
#ifdef F_SETPIPE_SZ
  fcntl(fd_, F_SETPIPE_SZ, 1 << 20);
#endif
}

bool Descriptor::sync() const {
#ifdef F_FULLFSYNC
  // On macOS fsync() leaves the data in the drive's cache. Not every file system has this.
  if (fcntl(fd_, F_FULLFSYNC) == 0) return true;
#endif
  return fsync(fd_) == 0;
}

bool Descriptor::close() { return fd_ < 0 || ::close(std::exchange(fd_, -1)) == 0; }

FileTimes times_of(const FileStatus& status) {
#ifdef __APPLE__
  return {status.st_atimespec, status.st_mtimespec, status.st_ctimespec};
#else
  return {status.st_atim, status.st_mtim, status.st_ctim};
#endif
}

std::string directory_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

void throw_directory_errno(const std::string& path, const char* action, const char* advice) {
  const int code = errno;
  if (code != EACCES && code != EROFS) throw_errno(path, action);
  const std::string directory = directory_of(path);
  throw FileError(path,
                  std::string(action) + ", since " +
                      (directory == "./" ? "the current directory" : "the directory " + directory) +
                      " is not writable: " + std::generic_category().message(code) + advice);
}

std::optional<int> descriptor_named_by(std::string path) {
  constexpr int most_links = 40;
  for (int links = 0; links < most_links; ++links) {
    std::array<char, PATH_MAX> target;
    const ssize_t length = readlink(path.c_str(), target.data(), target.size());
    if (length <= 0) break;
    const std::string directory = directory_of(path);
    if (is_descriptor_directory(directory)) {
      int fd = -1;
      std::from_chars(path.data() + (path.rfind('/') + 1), path.data() + path.size(), fd);
      return fd;
    }
    path = target[0] == '/' ? "" : directory;
    path.append(target.data(), static_cast<std::size_t>(length));
  }
  return std::nullopt;
}

void reserve_standard_descriptors() {
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(fd, F_GETFD) != -1) continue;
    const int useless_direction = fd == STDIN_FILENO ? O_WRONLY : O_RDONLY;
    if (open("/dev/null", useless_direction) != fd) throw_errno("/dev/null", "cannot open");
  }
}

}  // namespace aivfz
