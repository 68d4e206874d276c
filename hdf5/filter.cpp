// The HDF5 filter plugin: each chunk is one stream. docs/python.md describes its values.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>

#include "host.hpp"

namespace hdf5 {
namespace {

/// Not registered with The HDF Group, but from the range that HDF5 leaves for private use.
constexpr int filter_id = 41471;
constexpr unsigned reverse_flag = 0x100;
constexpr std::uint64_t largest_chunk = std::numeric_limits<unsigned>::max();

/// A file stores these with the dataset, so new ones go last. The user gives the first three, and
/// any that is missing is 0, which asks for nothing.
enum Value {
  level,
  verify,
  format,
  chunk_size,
  element_size,
  element_kind,
  big_endian,
  value_count
};
using Values = std::array<unsigned, value_count>;

Values values_of(const unsigned* given, std::size_t count) {
  Values values{};
  std::copy_n(given, std::min(count, values.size()), values.begin());
  return values;
}

aivf::CompressOptions options_of(const Values& values) {
  aivf::CompressOptions options;
  if (values[level] != 0) options.level = static_cast<int>(values[level]);
  options.verify = values[verify] != 0;
  options.format = values[format];
  options.elements = {values[element_size], static_cast<aivf::ElementKind>(values[element_kind]),
                      values[big_endian] != 0};
  return options;
}

/// HDF5 passes its buffers to free(), and takes ours from malloc().
struct Chunk {
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };
  explicit Chunk(std::size_t size) : memory(std::malloc(size)), room(size) {
    if (!memory) throw std::bad_alloc();
  }
  [[nodiscard]] aivf::MutableBytes bytes() const {
    return {static_cast<std::uint8_t*>(memory.get()), room};
  }

  std::unique_ptr<void, Free> memory;
  std::size_t room;
  std::size_t used = 0;
};

/// HDF5 would read past the end of a chunk that is too short.
void check_size(std::uint64_t size, const Values& values) {
  if (size == 0 || size > largest_chunk || (values[chunk_size] != 0 && size != values[chunk_size]))
    throw std::runtime_error("a chunk of this dataset cannot have " + std::to_string(size) +
                             " bytes");
}

/// HDF5 filters one chunk at a time, so one context for each direction serves the process.
class Contexts {
 public:
  Chunk compress(aivf::Bytes content, const Values& values) {
    check_size(content.size(), values);
    const std::lock_guard lock(mutex_);
    if (!compressor_ || values != values_) compressor_ = aivf::Compressor(options_of(values));
    values_ = values;
    Chunk chunk(aivf::compress_bound(content.size()));
    chunk.used = compressor_->compress(content, chunk.bytes());
    return chunk;
  }

  Chunk decompress(aivf::Bytes stream, const Values& values) {
    const std::uint64_t size = aivf::content_size(stream);
    check_size(size, values);
    const std::lock_guard lock(mutex_);
    Chunk chunk(size);
    chunk.used = decompressor_.decompress(stream, chunk.bytes());
    return chunk;
  }

 private:
  std::mutex mutex_;
  Values values_{};
  std::optional<aivf::Compressor> compressor_;
  aivf::Decompressor decompressor_;
};

/// Called as a dataset is created.
int set_local(Id properties, Id type, Id /*space*/) {
  const Host host(__builtin_return_address(0));
  if (!host.is_reachable()) return 0;
  try {
    const std::vector<unsigned> given = host.values(properties, filter_id);
    Values values = values_of(given.data(), given.size());
    const std::uint64_t size = host.chunk_size(properties, type, filter_id);
    const aivf::ElementHint hint = host.elements(properties, type, filter_id);
    values[chunk_size] = size <= largest_chunk ? static_cast<unsigned>(size) : 0;
    values[element_size] = hint.size;
    values[element_kind] = static_cast<unsigned>(hint.kind);
    values[big_endian] = hint.big_endian ? 1 : 0;
    // Later, HDF5 would answer wrong options by storing the chunks as they are.
    const aivf::Compressor trial(options_of(values));
    host.set_values(properties, filter_id, {values.begin(), values.end()});
    return 0;
  } catch (const std::exception& error) {
    host.report(error.what());
    return -1;
  }
}

/// Returns the new size, or 0 for a failure.
std::size_t filter(unsigned flags, std::size_t count, const unsigned* given, std::size_t size,
                   std::size_t* room, void** buffer) {
  try {
    static Contexts contexts;
    const Values values = values_of(given, count);
    const aivf::Bytes input(static_cast<const std::uint8_t*>(*buffer), size);
    Chunk chunk = (flags & reverse_flag) != 0 ? contexts.decompress(input, values)
                                              : contexts.compress(input, values);
    std::free(*buffer);
    *buffer = chunk.memory.release();
    *room = chunk.room;
    return chunk.used;
  } catch (const std::exception& error) {
    Host(__builtin_return_address(0)).report(error.what());
    return 0;
  }
}

/// H5Z_class2_t.
constexpr struct {
  int version = 1;
  int id = filter_id;
  unsigned can_encode = 1;
  unsigned can_decode = 1;
  const char* name = "aivfz";
  int (*can_apply)(Id, Id, Id) = nullptr;
  decltype(&set_local) on_creation = set_local;
  decltype(&filter) on_chunk = filter;
} filter_class;

}  // namespace
}  // namespace hdf5

extern "C" {
/// 0 is a filter.
AIVF_API int H5PLget_plugin_type() { return 0; }
AIVF_API const void* H5PLget_plugin_info() { return &hdf5::filter_class; }
}
