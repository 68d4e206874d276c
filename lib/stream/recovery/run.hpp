// A stretch of damaged input whose framing is sound.
#pragma once

#include <cstdint>
#include <optional>

#include "container/record.hpp"

namespace aivf::detail {

/// Records of one stream that follow each other, or a whole stream that has none. An empty run
/// stands for the lost beginning of a stream.
struct Run {
  std::uint64_t start = 0;
  std::uint64_t end = start;  ///< As the last record states it, whose body may have been cut short.
  std::uint64_t first_record = start;
  std::uint64_t stream_start = start;
  StreamHeader header{};
  bool is_closed = false;  ///< It ends its stream.
  bool continues = false;  ///< It is of the same stream as the run before, after some damage.
  std::uint64_t first_number = 0;
  std::uint64_t next_number = 0;
  // Only an indexed stream tells these.
  std::optional<std::uint64_t> content_start{};
  std::uint64_t content_end = 0;
  std::optional<std::uint64_t> stated_stream_start{};

  [[nodiscard]] bool has_header() const { return first_record > start; }

  /// Whether the records that are missing between the two can hold the content that is.
  [[nodiscard]] bool can_follow(const Run& earlier) const {
    if (earlier.is_closed || first_number < earlier.next_number) return false;
    return !content_start || (*content_start >= earlier.content_end &&
                              divide_up(*content_start - earlier.content_end, max_block_content) <=
                                  first_number - earlier.next_number);
  }
};

}  // namespace aivf::detail
