// Compressed input that can be read at any position, and where its streams lie in it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "aivf/reader.hpp"
#include "base/buffer.hpp"
#include "container/index.hpp"

namespace aivf::detail {

struct StreamPlace {
  std::uint64_t start = 0;
  StreamHeader header;
};

struct SeekableInput {
  std::uint64_t size = 0;
  const std::uint8_t* data = nullptr;  ///< Used if there is no `read_at`.
  Reader::ReadAt read_at;

  /// The result lies in `data` or in `memory`. Throws ErrorKind::corrupt if the input has no such
  /// range.
  Bytes fetch(std::uint64_t position, std::uint64_t count, Buffer& memory) const;
  /// A record without its body, not yet checked.
  Bytes fetch_front(const StreamPlace& stream, std::uint64_t position, Buffer& memory) const;
};

/// A whole stream with an index, or as many blocks of another as one page can list.
struct BlockStretch {
  std::uint64_t content_start = 0;  ///< Of its stream, in the whole input's content.
  std::uint64_t content_end = 0;
  StreamPlace stream;
  std::uint64_t root_position = 0;
  IndexPage walked;  ///< Has no entries if there is a root.
};

/// In order, and without gaps in the content. Throws unless the input is whole streams.
std::vector<BlockStretch> find_stretches(const SeekableInput& input, std::size_t memory_limit);

}  // namespace aivf::detail
