// What the benchmark needs of a compressor, and the compressors that it knows.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "aivf/stream.hpp"

namespace bench {

using aivf::Bytes;
using aivf::MutableBytes;
using Buffer = std::vector<std::uint8_t>;

/// A context is made on first use, so that one direction's memory can be measured alone, and is
/// then reused. Failures are exceptions.
class Codec {
 public:
  virtual ~Codec() = default;
  [[nodiscard]] virtual std::size_t bound(std::size_t size) const = 0;
  virtual std::size_t compress(Bytes input, MutableBytes output) = 0;
  /// `output` has the original size. Returns the bytes written.
  virtual std::size_t decompress(Bytes input, MutableBytes output) = 0;
  /// The solver runs of the latest compress(); null for a codec that has no solver.
  [[nodiscard]] virtual const std::vector<aivf::DesignReport>* designs() const { return nullptr; }
};

/// One line of the results.
struct Row {
  std::string name;
  std::string description;
  bool order0 = false;  ///< Codes each byte by its frequency alone, so Huff0 is its peer.
  std::function<std::unique_ptr<Codec>()> make;
  std::optional<aivf::CompressOptions> options;  ///< Set for the rows that are aivfz.
  bool only_if_named = false;
};

Row aivfz_row(std::string name, std::string description, const aivf::CompressOptions& options);
std::unique_ptr<Codec> make_zstd(int level, bool checksum, bool long_matches = false);
std::vector<Row> zstd_rows(bool checksum);
/// None unless liblzma is installed.
std::vector<Row> xz_rows(bool checksum);
/// Huff0 and, where they are installed, rANS and lz4.
std::vector<Row> block_rows(bool checksum);
/// Huff0 through zstd's public API: a frame whose blocks hold only literals.
std::unique_ptr<Codec> make_literals_frame(bool checksum);

std::vector<Row> all_rows(bool checksum);

}  // namespace bench
