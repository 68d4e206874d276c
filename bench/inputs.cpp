#include "inputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <system_error>
#include <unordered_map>

namespace bench {
namespace {

namespace fs = std::filesystem;

struct Close {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, Close>;

/// Files by their folder, in the order in which the folders were met.
struct Groups {
  std::vector<fs::path> order;
  std::unordered_map<std::string, std::vector<fs::path>> files;
};

void add_file(const fs::path& path, Groups& groups) {
  const auto parent = fs::absolute(path).lexically_normal().parent_path();
  auto& files = groups.files[parent];
  if (files.empty()) groups.order.push_back(parent);
  files.push_back(path);
}

void add_folder(const fs::path& root, Groups& groups, Faults& faults) {
  std::vector<fs::path> folders{root};
  for (std::size_t next = 0; next < folders.size(); ++next) {
    std::error_code error;
    std::vector<fs::directory_entry> entries(fs::directory_iterator(folders[next], error), {});
    if (error) faults.add(folders[next], error.message());
    std::sort(entries.begin(), entries.end());
    for (const auto& entry : entries) {
      if (entry.path().filename().string().starts_with('.')) continue;
      // Links to folders are not followed, since they can form a loop.
      if (entry.is_directory(error) && !entry.is_symlink(error)) folders.push_back(entry.path());
      if (entry.is_regular_file(error)) add_file(entry.path(), groups);
    }
  }
}

/// The length of the printable UTF-8 character that begins `text`, or 0.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<std::uint8_t>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7f ? 1 : 0;
  const std::size_t length = std::countl_one(lead);
  if (length < 2 || length > 4 || length > text.size()) return 0;
  std::uint32_t code = lead & (0x7fU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  constexpr std::array<std::uint32_t, 3> least{0xa0, 0x800, 0x10000};
  const bool excluded = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
  return code >= least[length - 2] && code <= 0x10ffff && !excluded ? length : 0;
}

}  // namespace

void Faults::add(const std::string& subject, const std::string& cause) {
  fmt::print(stderr, "aivfz-bench: {}: {}\n", printable(subject), printable(cause));
  any_ = true;
}

std::vector<Folder> find_inputs(const std::vector<std::string>& paths, Faults& faults) {
  Groups groups;
  for (const auto& path : paths) {
    std::error_code error;
    const auto status = fs::status(path, error);
    if (error) {
      faults.add(path, error.message());
    } else if (fs::is_directory(status)) {
      add_folder(path, groups, faults);
    } else if (fs::is_regular_file(status) || fs::is_fifo(status)) {
      add_file(path, groups);
    } else {
      faults.add(path, "not a file or a folder");
    }
  }
  std::unordered_map<std::string, std::size_t> namesakes;
  for (const auto& parent : groups.order) ++namesakes[parent.filename()];
  std::vector<Folder> folders;
  for (const auto& parent : groups.order) {
    const bool is_plain = parent.has_filename() && namesakes[parent.filename()] == 1;
    const auto name = is_plain ? parent.filename() : parent;
    folders.push_back({printable(name.string()), std::move(groups.files[parent])});
  }
  return folders;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto length = printable_length(text);
    result += length > 0 ? std::string(text.substr(0, length))
                         : fmt::format("\\x{:02x}", static_cast<std::uint8_t>(text[0]));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

Buffer read_file(const fs::path& path) {
  const File file(std::fopen(path.c_str(), "rb"));
  if (!file) throw std::system_error(errno, std::generic_category(), "cannot open it");
  Buffer content;
  Buffer chunk(std::size_t{1} << 16);
  while (const auto size = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
    content.insert(content.end(), chunk.data(), chunk.data() + size);
  }
  if (std::ferror(file.get()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot read it");
  }
  return content;
}

void write_file(const fs::path& path, std::string_view content) {
  const File file(std::fopen(path.c_str(), "wb"));
  if (!file || std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() ||
      std::fflush(file.get()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  }
}

void for_each_file(const Folder& folder, Faults& faults,
                   const std::function<void(const std::string&, Bytes)>& visit) {
  for (const auto& path : folder.files) {
    try {
      visit(printable(path.filename().string()), read_file(path));
    } catch (const std::exception& error) {
      faults.add(path, error.what());
    }
  }
}

double entropy_of(Bytes content) {
  std::array<std::size_t, 256> counts{};
  for (const auto byte : content) ++counts[byte];
  double entropy = 0;
  for (const auto count : counts) {
    if (count == 0) continue;
    const double share = static_cast<double>(count) / static_cast<double>(content.size());
    entropy -= share * std::log2(share);
  }
  return entropy;
}

}  // namespace bench
