#include "commands/recover.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <vector>

#include "aivf/recover.hpp"
#include "cli/failure.hpp"

namespace aivfz {
namespace {

/// Recovery looks back and ahead, so a pipe is first copied to a file that has no name.
Input seekable_copy(Input& input) {
  std::string path = std::filesystem::temp_directory_path() / "aivfz-XXXXXX";
  const Descriptor fd(mkstemp(path.data()));
  if (!fd) throw_errno(path, "cannot create");
  unlink(path.c_str());
  std::vector<std::uint8_t> buffer(1 << 19);
  for (aivf::Bytes rest; !rest.empty() || !(rest = input.read(buffer)).empty();) {
    const ssize_t count = write(fd.get(), rest.data(), rest.size());
    if (count < 0 && errno != EINTR) throw_errno(path, "cannot write");
    rest = rest.subspan(std::max<ssize_t>(count, 0));
  }
  if (lseek(fd.get(), 0, SEEK_SET) != 0) throw_errno(path, "cannot read");
  return Input("/dev/fd/" + std::to_string(fd.get()));
}

void write_zeros(std::uint64_t count, const Sink& sink) {
  const std::vector<std::uint8_t> zeros(std::min<std::uint64_t>(count, 1 << 19));
  for (std::size_t size = 0; count > 0; count -= size) {
    size = std::min<std::uint64_t>(count, zeros.size());
    sink({zeros.data(), size});
  }
}

std::string describe(const aivf::Loss& loss) {
  const std::string lost = !loss.content_size ? "lost an unknown number of bytes"
                           : *loss.content_size == 0
                               ? "lost nothing"
                               : fmt::format("lost {} bytes", *loss.content_size);
  return fmt::format("{} at byte {} of the content (bytes {} to {} of the input: {})", lost,
                     loss.content_offset, loss.input_offset, loss.input_offset + loss.input_size,
                     loss.cause);
}

}  // namespace

std::optional<std::string> recover(const Options& options, Console& console, Input& input,
                                   ProgressLine& progress, const Sink& sink) {
  std::optional<Input> copy;
  const Input& source = input.seekable_size() ? input : copy.emplace(seekable_copy(input));
  const auto read_at = [&](std::uint64_t offset, aivf::MutableBytes buffer) {
    return source.read_at(offset, buffer);
  };
  const std::uint64_t size = source.seekable_size().value_or(0);
  std::uint64_t saved = 0;
  std::uint64_t zeros = 0;
  bool has_loss = false;
  bool has_unchecked = false;
  const auto on_content = [&](aivf::Bytes content) {
    saved += content.size();
    console.set_activity(fmt::format("saved {} bytes", saved));
    sink(content);
  };
  const auto on_loss = [&](const aivf::Loss& loss) {
    const std::string message = input.name() + ": " + describe(loss);
    if (loss.content_size == 0U) return console.warning(message);
    console.error(message);
    has_loss = true;
    has_unchecked = has_unchecked || loss.cause.ends_with("without a checksum");
    zeros += loss.content_size.value_or(0);
    write_zeros(loss.content_size.value_or(0), sink);
  };
  aivf::recover(size, read_at, on_content, on_loss,
                {options.decompress, !options.compress.checksum});
  console.set_activity("");
  progress.advance(size);
  if (!has_loss) return std::nullopt;
  return fmt::format("saved {} bytes, and wrote zeros for {} that were lost{}", saved, zeros,
                     has_unchecked ? "; --no-check also saves what cannot be checked" : "");
}

}  // namespace aivfz
