// Saving what can be saved from damaged streams.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "aivf/reader.hpp"

namespace aivf {

/// A stretch of the input that gave no content.
struct Loss {
  std::uint64_t input_offset = 0;
  std::uint64_t input_size = 0;
  /// Counts all that was delivered before, and all losses of known size.
  std::uint64_t content_offset = 0;
  /// Unset if it is unknown, and 0 if the damage has cost no content.
  std::optional<std::uint64_t> content_size{};
  std::string cause{};
};

struct RecoverOptions {
  DecompressOptions decompress{};  ///< Only the memory limit and the dictionary count.
  /// Also deliver blocks that were written without a checksum, and so may be wrong.
  bool accept_unchecked = false;
};

/// Finds the sound blocks wherever they lie, and needs no header, index or end mark. The content
/// that passes its checksums and the losses between are reported in order, so offsets hold if zeros
/// are written for each loss of known size. No input makes it fail, or take more than linear time.
AIVF_API void recover(std::uint64_t input_size, const Reader::ReadAt& read_at,
                      const std::function<void(Bytes)>& on_content,
                      const std::function<void(const Loss&)>& on_loss,
                      const RecoverOptions& options = {});

}  // namespace aivf
