// Times codecs side by side on one input.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "codec.hpp"

namespace bench {

constexpr double mebibyte = 1 << 20;
constexpr double forever = std::numeric_limits<double>::infinity();

struct Effort {
  unsigned runs = 5;
  /// A row that has spent this many seconds compressing an input repeats only the decoding.
  double patience = 0.5;
  bool memory = true;
};

/// Times are those of the fastest run. Unless `error` is set, every round trip was right.
struct Result {
  std::string row;
  bool order0 = false;
  std::string error;
  std::size_t bytes = 0;
  std::size_t stored_bytes = 0;  ///< Input that aivfz left uncoded, which decodes like memcpy.
  double compress_seconds = forever;
  double decompress_seconds = forever;
  std::optional<double> design_seconds;     ///< The part of compress_seconds spent in solvers.
  std::vector<aivf::DesignReport> designs;  ///< Of that same run.
  std::optional<double> compress_memory;
  std::optional<double> decompress_memory;
  unsigned compress_runs = 0;
};

/// The rows take turns, so that a change in the machine's speed reaches all of them.
std::vector<Result> measure(Bytes input, const std::vector<Row>& rows, const Effort& effort);

}  // namespace bench
