// Decodes input that may be bad, with buffers of the exact size so that ASan sees any overrun.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <optional>
#include <string>

#include "aivf/reader.hpp"
#include "aivf/recover.hpp"
#include "aivf/stream.hpp"
#include "base/bytes.hpp"
#include "base/cpu.hpp"
#include "error_of.hpp"

namespace aivf::testing {

using detail::ByteVector;

struct Outcome {
  std::optional<ErrorKind> error;
  ByteVector content;  ///< After an error, what had been delivered.
};

inline ByteVector read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  return {std::istreambuf_iterator<char>(file), {}};
}

inline ByteVector exact_copy(Bytes bytes) { return {bytes.begin(), bytes.end()}; }

/// For the contexts that are made from now on.
inline void force_kernel(detail::Isa isa) {
  setenv("AIVF_KERNEL", std::string(detail::isa_name(isa)).c_str(), 1);
}

inline Outcome decode_at_once(Decompressor& decompressor, Bytes input, std::size_t room) {
  Outcome outcome{{}, ByteVector(room)};
  std::size_t size = 0;
  outcome.error =
      error_of([&] { size = decompressor.decompress(exact_copy(input), outcome.content); });
  outcome.content.resize(size);
  return outcome;
}

/// Reads up to about `most` bytes of the content through a Reader with a callback.
inline Outcome read_in_pieces(Bytes input, std::size_t piece_size, std::size_t most = SIZE_MAX,
                              std::size_t memory_limit = DecompressOptions{}.memory_limit) {
  Outcome outcome;
  ByteVector room(piece_size);
  const auto read_at = [input](std::uint64_t offset, MutableBytes buffer) {
    detail::copy_bytes(buffer.data(), input.subspan(offset, buffer.size()));
    return buffer.size();
  };
  outcome.error = error_of([&] {
    const Reader reader(input.size(), read_at, {.memory_limit = memory_limit});
    while (outcome.content.size() < std::min<std::uint64_t>(reader.size(), most)) {
      const std::size_t count = reader.read(outcome.content.size(), room);
      detail::append_bytes(outcome.content, Bytes(room).first(count));
    }
  });
  return outcome;
}

struct Recovered {
  ByteVector content;  ///< With zeros for each loss of known size, up to `most_zeros` for each.
  std::vector<Loss> losses;
};

inline Recovered recover_all(Bytes input, const RecoverOptions& options,
                             std::uint64_t most_zeros = 1 << 20) {
  Recovered all;
  const auto read_at = [input](std::uint64_t offset, MutableBytes buffer) {
    detail::copy_bytes(buffer.data(), input.subspan(offset, buffer.size()));
    return buffer.size();
  };
  const auto keep_content = [&](Bytes content) { detail::append_bytes(all.content, content); };
  const auto keep_loss = [&](const Loss& loss) {
    all.losses.push_back(loss);
    all.content.resize(all.content.size() + std::min(most_zeros, loss.content_size.value_or(0)));
  };
  recover(input.size(), read_at, keep_content, keep_loss, options);
  return all;
}

/// Pushes all of `input` through a Compressor or a Decompressor, and finishes.
template <class Codec>
Outcome push_in_pieces(Codec& codec, Bytes input, std::size_t piece_size, std::size_t room_size) {
  Outcome outcome;
  ByteVector room(room_size);
  const auto keep = [&](const Progress& progress) {
    detail::append_bytes(outcome.content, Bytes(room).first(progress.produced));
    return progress.done;
  };
  outcome.error = error_of([&] {
    while (!input.empty()) {
      const Progress progress =
          codec.push(exact_copy(input.first(std::min(piece_size, input.size()))), room);
      input = input.subspan(progress.consumed);
      keep(progress);
    }
    while (!keep(codec.finish(room))) continue;
  });
  return outcome;
}

}  // namespace aivf::testing
