// One designed code for many small buffers, with no header on each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "aivf/common.hpp"

namespace aivf {

/// Immutable, cheap to copy, and safe to use from several threads at once. An encoded buffer is
/// bare codewords: the caller keeps its original size and, if it matters, a checksum.
class AIVF_API SharedCode {
 public:
  /// Designs a code with 8-bit codewords for data like `sample`. Bytes that the sample lacks can
  /// still be encoded, at a higher cost.
  static SharedCode train(Bytes sample);
  /// Reads what save() wrote. Throws the same kinds of error as a Decompressor.
  static SharedCode load(Bytes saved);
  [[nodiscard]] std::vector<std::uint8_t> save() const;

  /// The most that encode() writes for `size` bytes.
  [[nodiscard]] std::size_t encode_bound(std::size_t size) const noexcept;
  /// Returns the bytes written.
  [[nodiscard]] std::size_t encode(Bytes input, MutableBytes output) const;
  /// `output` must have exactly the original size. Throws ErrorKind::corrupt if `input` does not
  /// hold that many bytes.
  void decode(Bytes input, MutableBytes output) const;

 private:
  struct Impl;
  explicit SharedCode(std::shared_ptr<const Impl> impl);
  std::shared_ptr<const Impl> impl_;
};

}  // namespace aivf
