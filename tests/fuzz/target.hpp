// What a fuzz target defines, and how it fails.
#pragma once

#include <cstdio>
#include <cstdlib>

#include "hostile/decoding.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace aivf::testing {

inline void require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "not true: %s\n", claim);
  std::abort();
}

/// With these, a block that the compressor has to write again is a failure.
inline CompressOptions strict_options() {
  return {.verify = true,
          .on_warning = [](const std::string& message) { require(false, message.c_str()); }};
}

inline void require_decodes_to(Bytes stream, const ByteVector& content) {
  Decompressor decompressor;
  const Outcome decoded = decode_at_once(decompressor, stream, content.size());
  require(!decoded.error && decoded.content == content, "the stream decodes to the content");
}

/// The fuzzer's bytes as a series of choices, which are 0 once the bytes run out.
class Choices {
 public:
  explicit Choices(Bytes bytes) : rest_(bytes) {}

  [[nodiscard]] bool empty() const { return rest_.empty(); }

  Bytes take(std::size_t most) {
    const Bytes taken = rest_.first(std::min(most, rest_.size()));
    rest_ = rest_.subspan(taken.size());
    return taken;
  }

  /// `count` is at most 65536.
  unsigned below(unsigned count) {
    unsigned value = 0;
    for (const unsigned byte : take(count > 256 ? 2 : 1)) value = value << 8 | byte;
    return value % count;
  }

 private:
  Bytes rest_;
};

}  // namespace aivf::testing
