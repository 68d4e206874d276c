// Errors and the choices that both the compressor and the designer offer.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>

#ifndef AIVF_API
#define AIVF_API __attribute__((visibility("default")))
#endif

namespace aivf {

using Bytes = std::span<const std::uint8_t>;
using MutableBytes = std::span<std::uint8_t>;

enum class ErrorKind {
  invalid_argument,  ///< An option or a call makes no sense.
  wrong_format,      ///< The input is not an aivfz stream, or has other data after one.
  unsupported,       ///< The stream is sound but uses a feature of a later version.
  corrupt,           ///< A checksum or a rule of the format is violated.
  truncated,         ///< The input ends before the end mark.
  over_limit,        ///< More memory, output or design time is needed than was allowed.
  output_too_small,  ///< A one-shot call's output buffer is too small.
  infeasible,        ///< No code meets the restrictions on its trees.
  cancelled,         ///< A progress callback asked to stop.
  wrong_dictionary,  ///< The stream needs a dictionary, and none or another one was given.
};

/// What the library throws, apart from std::bad_alloc. what() is one line that names the cause.
class AIVF_API Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  [[nodiscard]] ErrorKind kind() const noexcept { return kind_; }

 private:
  ErrorKind kind_;
};

/// The decision tree over the symbols whose inner nodes are the types of the parse trees.
enum class ShapeKind {
  ladder,   ///< The paper's: type i asks whether the symbol is the i-th most likely.
  huffman,  ///< The Huffman tree, whose optimal code is never worse than Huffman's.
};

enum class Solver {
  automatic,  ///< A capped number of iterative rounds, then the ellipsoid method.
  iterative,  ///< Policy iteration.
  ellipsoid,  ///< The paper's algorithm.
};

/// How far a design has come.
struct DesignProgress {
  Solver solver = Solver::iterative;  ///< The method now at work.
  std::uint64_t oracle_calls = 0;
  double expected_length = 0;  ///< Of the best code so far; 0 before the first.
  double upper_bound = 0;      ///< Infinite before the first.
  std::uint64_t cuts = 0;      ///< Of the ellipsoid method.
};

/// The library's version, such as "1.0.0".
AIVF_API const char* version() noexcept;

}  // namespace aivf
