// A codec that compresses an input in pieces, each a stream of its own.
#pragma once

#include <algorithm>

#include "codec.hpp"

namespace bench {

/// One context serves all pieces. Their sizes are kept aside, as a store would, and not counted.
class Pieces final : public Codec {
 public:
  /// The last of the `sizes`, which is not 0, repeats to the end of the input.
  Pieces(std::unique_ptr<Codec> codec, std::vector<std::size_t> sizes)
      : codec_(std::move(codec)), sizes_(std::move(sizes)) {}

  [[nodiscard]] std::size_t bound(std::size_t size) const override {
    // A bound may hold working room, which only the last piece needs in full.
    constexpr std::size_t most_framing = 256;
    std::size_t pieces = 0;
    for (std::size_t at = 0; at < size; ++pieces) at += size_of(pieces);
    return size + pieces * most_framing + size / 64 + codec_->bound(std::ranges::max(sizes_));
  }

  std::size_t compress(Bytes input, MutableBytes output) override {
    coded_sizes_.clear();
    std::size_t written = 0;
    while (!input.empty()) {
      const Bytes piece = input.first(std::min(size_of(coded_sizes_.size()), input.size()));
      written += coded_sizes_.emplace_back(codec_->compress(piece, output.subspan(written)));
      input = input.subspan(piece.size());
    }
    return written;
  }

  std::size_t decompress(Bytes input, MutableBytes output) override {
    std::size_t written = 0;
    for (std::size_t piece = 0; piece < coded_sizes_.size(); ++piece) {
      const std::size_t room = std::min(size_of(piece), output.size() - written);
      written +=
          codec_->decompress(input.first(coded_sizes_[piece]), output.subspan(written, room));
      input = input.subspan(coded_sizes_[piece]);
    }
    return written;
  }

 private:
  [[nodiscard]] std::size_t size_of(std::size_t piece) const {
    return sizes_[std::min(piece, sizes_.size() - 1)];
  }

  std::unique_ptr<Codec> codec_;
  std::vector<std::size_t> sizes_;
  std::vector<std::size_t> coded_sizes_;
};

}  // namespace bench
