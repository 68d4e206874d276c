// Every single-bit flip and every truncation of the small golden streams.
#include <doctest/doctest.h>

#include <filesystem>
#include <map>

#include "aivf/shared_code.hpp"
#include "hostile/forged_index.hpp"

namespace aivf::testing {
namespace {

/// tests/format/test_golden.py shows that streams up to this size have every kind of field.
constexpr std::size_t largest_stream = 600;

ByteVector golden(const std::string& name) { return read_file(AIVF_GOLDEN "/" + name); }

std::map<std::string, ByteVector> small_streams() {
  std::map<std::string, ByteVector> streams;
  for (const auto& file : std::filesystem::directory_iterator(AIVF_GOLDEN)) {
    if (file.path().extension() == ".aivf" && file.file_size() <= largest_stream)
      streams[file.path().stem()] = read_file(file.path());
  }
  REQUIRE(streams.size() >= 20);
  return streams;
}

ByteVector flipped(ByteVector bytes, std::size_t bit) {
  bytes[bit / 8] ^= 1U << bit % 8;
  return bytes;
}

bool begins_with(const ByteVector& whole, const ByteVector& start) {
  return start.size() <= whole.size() && std::equal(start.begin(), start.end(), whole.begin());
}

/// One for each kernel. Each is reused after its failures, as a caller may.
std::vector<Decompressor> decompressors() {
  std::vector<Decompressor> all;
  for (const detail::Isa isa : detail::supported_isas()) {
    force_kernel(isa);
    all.emplace_back();
  }
  return all;
}

TEST_CASE("a flipped bit is rejected or harmless, and no wrong byte is delivered") {
  std::vector<Decompressor> kernels = decompressors();
  for (const auto& entry : small_streams()) {
    const ByteVector& stream = entry.second;
    const ByteVector content = decompress(stream);
    const bool has_checksums = (stream[5] & detail::content_checksum_flag) != 0;
    for (std::size_t bit = 0; bit < 8 * stream.size(); ++bit) {
      INFO(entry.first, ", bit ", bit);
      const ByteVector damaged = flipped(stream, bit);
      Decompressor& decompressor = kernels[bit % kernels.size()];
      const std::size_t way = bit / kernels.size() % 3;
      const Outcome outcome = way == 0   ? decode_at_once(decompressor, damaged, content.size())
                              : way == 1 ? push_in_pieces(decompressor, damaged, 97, 4096)
                                         : read_in_pieces(damaged, 4096);
      if (has_checksums) {
        REQUIRE(
            (outcome.error ? begins_with(content, outcome.content) : outcome.content == content));
      } else if (!outcome.error) {
        REQUIRE(outcome.content.size() == content.size());
      }
      // Past a stream's header, damage must not pass for a later version or a need for memory.
      if (outcome.error && bit >= 8 * 6 && !entry.first.ends_with("concatenated"))
        REQUIRE((outcome.error == ErrorKind::corrupt || outcome.error == ErrorKind::truncated));
    }
  }
}

TEST_CASE("recovery gives the content of every golden stream, even without its header") {
  for (const auto& entry : small_streams()) {
    INFO(entry.first);
    const ByteVector& stream = entry.second;
    const ByteVector content = decompress(stream);
    const Recovered whole = recover_all(stream, {.accept_unchecked = true});
    CHECK((whole.losses.empty() && whole.content == content));
    ByteVector headless = stream;
    std::fill_n(headless.begin(), detail::stream_header_size, 0);
    CHECK((recover_all(headless, {.accept_unchecked = true}).content == content));
  }
}

TEST_CASE("every truncation is reported as one") {
  Decompressor decompressor;
  for (const auto& entry : small_streams()) {
    const ByteVector& stream = entry.second;
    const ByteVector content = decompress(stream);
    Inspector inspector;
    inspector.push(stream);
    std::size_t whole_streams = 1;
    for (std::size_t size = 0; size < stream.size(); ++size) {
      INFO(entry.first, ", cut to ", size);
      const Bytes cut = Bytes(stream).first(size);
      const Outcome streamed = push_in_pieces(decompressor, cut, 61, 4096);
      REQUIRE(begins_with(content, streamed.content));
      REQUIRE(decode_at_once(decompressor, cut, content.size()).error == streamed.error);
      REQUIRE(read_in_pieces(cut, 4096).error == streamed.error);
      REQUIRE(streamed.error.value_or(ErrorKind::truncated) == ErrorKind::truncated);
      whole_streams += streamed.error ? 0 : 1;
    }
    // Only a cut between two streams leaves a sound file.
    CHECK(whole_streams == inspector.finish().streams);
  }
}

TEST_CASE("a reader gives the content of every golden stream") {
  for (const auto& file : std::filesystem::directory_iterator(AIVF_GOLDEN)) {
    if (file.path().extension() != ".aivf") continue;
    INFO(file.path());
    const ByteVector stream = read_file(file.path());
    const Outcome outcome = read_in_pieces(stream, 1000);
    CHECK((!outcome.error && outcome.content == decompress(stream)));
  }
}

TEST_CASE("an index that lies in any byte misleads no reader, and fails a whole decoding") {
  const ForgeableStream sound;
  REQUIRE(sound.index_size() > 500);
  for (std::size_t which = 0; which < sound.index_size(); ++which) {
    INFO("byte ", which);
    ByteVector forged = sound.stream();
    sound.forge(forged, which, which % 2 == 0 ? 1 : 255);
    REQUIRE(sound.reads_truly(forged, 997));
    REQUIRE(error_of([&] { content_size(forged); }) == ErrorKind::corrupt);
  }
}

TEST_CASE("the golden shared code decodes with every kernel") {
  const ByteVector content = golden("shared.content");
  for (const detail::Isa isa : detail::supported_isas()) {
    force_kernel(isa);
    ByteVector decoded(content.size());
    SharedCode::load(golden("shared.code")).decode(golden("shared.encoded"), decoded);
    CHECK(decoded == content);
  }
}

TEST_CASE("a damaged or truncated shared code is rejected") {
  const ByteVector saved = golden("shared.code");
  for (std::size_t bit = 0; bit < 8 * saved.size(); ++bit)
    REQUIRE(error_of([&] { SharedCode::load(flipped(saved, bit)); }));
  for (std::size_t size = 0; size < saved.size(); ++size) {
    REQUIRE(error_of([&] { SharedCode::load(exact_copy(Bytes(saved).first(size))); }) ==
            ErrorKind::truncated);
  }
}

}  // namespace
}  // namespace aivf::testing
