// Where the result goes: a new file that appears whole or not at all, or a pipe or device.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "aivf/common.hpp"
#include "io/descriptor.hpp"
#include "io/input.hpp"
#include "io/temporary_file.hpp"

namespace aivfz {

/// Every failure is a FileError or ClosedPipe. Without commit(), a new file leaves no trace.
class Output {
 public:
  /// "-" is standard output. Refuses to be the input, or to overwrite data without `force`.
  /// A symbolic link to a regular file is replaced, not written through.
  Output(const std::string& path, const Input& input, bool force);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_new_file() const { return temporary_.has_value(); }
  [[nodiscard]] bool is_terminal() const { return fd_.is_terminal(); }

  /// From now on zeros become holes, if this is a regular file that is written at its end. Where
  /// old data follows, or others may append too, zeros must be written.
  void leave_holes();
  void write(aivf::Bytes bytes);
  /// Call after the last write(): a hole at the end is not part of the file before.
  void end_content();
  /// What a new file holds so far. Call it before inherit_attributes(), which may forbid reading.
  [[nodiscard]] Input read_back() const { return Input(temporary_.value().path()); }
  /// Gives a new file the owner, mode and times of a named input file, and otherwise the mode that
  /// umask allows. False if the file system refuses the mode or the times.
  [[nodiscard]] bool inherit_attributes(const Input& input);
  /// With `durable`, a new file and its name are on disk when this returns.
  void commit(bool durable);

 private:
  void open_in_place(const std::string& path, std::optional<int> inherited, const Input& input);
  void skip(std::size_t size);

  std::string name_;
  bool force_;
  Descriptor fd_;
  std::optional<TemporaryFile> temporary_;
  std::optional<off_t> sparse_offset_;  ///< Where the next byte goes, if holes are left.
  bool ends_in_hole_ = false;
};

/// Does nothing if the name is taken. With `durable`, a new directory is on disk when this returns.
void make_directory(const std::string& path, mode_t mode, bool durable);

/// Writes text to standard output, and fails like an Output.
void print(std::string_view text);

}  // namespace aivfz
