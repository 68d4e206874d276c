// Preloaded into the tool to make system calls fail, and to record their order.
//
// FAULTS lists events, such as "fsync-file close-file", that fail. Every event is appended to the
// file FAULTS_LOG, if that is set.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool fails(const char* event, int error) {
  const char* log = getenv("FAULTS_LOG");
  if (log != NULL) {
    const int fd = open(log, O_WRONLY | O_APPEND | O_CREAT, 0600);
    dprintf(fd, "%s\n", event);
    syscall(SYS_close, fd);
  }
  const char* faults = getenv("FAULTS");
  if (faults == NULL || strstr(faults, event) == NULL) return false;
  errno = error;
  return true;
}

static mode_t mode_of(int fd) {
  struct stat status;
  return fstat(fd, &status) == 0 ? status.st_mode : 0;
}

int close(int fd) {
  const bool is_output = S_ISREG(mode_of(fd)) && (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
  const int result = (int)syscall(SYS_close, fd);
  return is_output && fails("close-file", EDQUOT) ? -1 : result;
}

// With FAULTS_GARBLE, a byte of each long write to a file turns out wrong, and nothing says so.
ssize_t write(int fd, const void* bytes, size_t size) {
  if (getenv("FAULTS_GARBLE") == NULL || size < 1000 || !S_ISREG(mode_of(fd)))
    return syscall(SYS_write, fd, bytes, size);
  const size_t half = size / 2;
  const char wrong = (char)(((const char*)bytes)[half] ^ 1);
  return syscall(SYS_write, fd, bytes, half) + syscall(SYS_write, fd, &wrong, 1);
}

// With FAULTS_HASH, the first long checksum comes out wrong, as if memory had failed.
static uint64_t hash(const char* name, const void* bytes, size_t size, uint64_t seed) {
  static bool has_failed = false;
  uint64_t (*real)(const void*, size_t, uint64_t) = NULL;
  *(void**)&real = dlsym(RTLD_NEXT, name);
  if (getenv("FAULTS_HASH") == NULL || size < 10000 || has_failed) return real(bytes, size, seed);
  has_failed = true;
  return 0;
}

uint64_t XXH3_64bits_withSeed(const void* bytes, size_t size, uint64_t seed) {
  return hash("XXH3_64bits_withSeed", bytes, size, seed);
}

uint64_t XXH3_64bits_withSeed_dispatch(const void* bytes, size_t size, uint64_t seed) {
  return hash("XXH3_64bits_withSeed", bytes, size, seed);
}

int fsync(int fd) {
  const char* event = S_ISDIR(mode_of(fd)) ? "fsync-directory" : "fsync-file";
  return fails(event, EIO) ? -1 : (int)syscall(SYS_fsync, fd);
}

int mkstemp(char* name) { return fails("create", EACCES) ? -1 : mkostemp(name, 0); }

int ftruncate(int fd, off_t size) {
  return fails("truncate", EPERM) ? -1 : (int)syscall(SYS_ftruncate, fd, size);
}

int fchmod(int fd, mode_t mode) {
  return fails("chmod", EPERM) ? -1 : (int)syscall(SYS_fchmod, fd, mode);
}

int fchown(int fd, uid_t owner, gid_t group) {
  return fails("chown", EPERM) ? -1 : (int)syscall(SYS_fchown, fd, owner, group);
}

int rename(const char* from, const char* to) {
  return fails("replace", EIO) ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int renameat2(int from_directory, const char* from, int to_directory, const char* to,
              unsigned flags) {
  if (fails("rename", EINVAL)) return -1;
  return (int)syscall(SYS_renameat2, from_directory, from, to_directory, to, flags);
}

int link(const char* from, const char* to) {
  return fails("hardlink", EPERM) ? -1 : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int unlink(const char* path) { return fails("unlink", EACCES) ? -1 : unlinkat(AT_FDCWD, path, 0); }

// The last step before the output is renamed: the moment for another process to interfere.
int futimens(int fd, const struct timespec times[2]) {
  const char* path = getenv("FAULTS_APPEND_TO");
  if (path != NULL) {
    const int file = open(path, O_WRONLY | O_APPEND | O_CREAT, 0600);
    dprintf(file, "late");
    syscall(SYS_close, file);
  }
  return (int)syscall(SYS_utimensat, fd, NULL, times, 0);
}
