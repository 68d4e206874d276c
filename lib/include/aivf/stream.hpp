// Compressing, decompressing and inspecting aivfz streams.
//
// No call needs padding around a buffer, and input and output must not overlap. A context may be
// reused for any number of streams, which saves its allocations, but by one thread at a time.
// After a call throws, the context is reset and its stream is abandoned.
//
// Input must not change during a call. compress() and decompress() read it more than once, and
// their behaviour is undefined if it does. push() copies each byte before it looks at it, so use
// that for memory which a device or another process may write to: the stream is then sound, and
// holds whatever was copied.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "aivf/common.hpp"
#include "aivf/dictionary.hpp"

namespace aivf {

/// What is done to the bytes before they are coded. Numbers are little-endian.
enum class Model {
  automatic,  ///< Chosen for each part of the input from a sample of it.
  bytes,      ///< Nothing: order-0 coding.
  lz,         ///< LZ77 matches.
  planes2,    ///< Byte planes of 2-byte elements.
  planes4,
  planes8,
  float16,  ///< Byte planes after a one-bit rotation, which suits bf16 best.
  float32,
  float64,
  delta8,  ///< Byte planes of the zigzagged differences between samples `stride` apart.
  delta16,
  delta32,
  delta64,
  markov,  ///< Nothing, but the code has states: it learns what follows what.
};

struct ModelName {
  Model model = Model::automatic;
  const char* name = "";      ///< As the tool's --model takes it.
  unsigned c_constant = 0;    ///< Its aivf_model in the C API.
  bool takes_stride = false;  ///< CompressOptions::stride applies to it.
};

/// Every model, for a program that lets its users choose one.
AIVF_API std::vector<ModelName> model_names();

/// One run of a solver during compression.
struct DesignReport {
  ShapeKind shape = ShapeKind::ladder;
  Solver solver = Solver::iterative;  ///< The method that finished the design.
  unsigned symbols = 0;
  unsigned trees = 0;
  double expected_length = 0;  ///< Symbols per codeword.
  double upper_bound = 0;
  std::uint64_t oracle_calls = 0;
  double seconds = 0;
  std::uint64_t cuts = 0;  ///< Of the ellipsoid method.
};

enum class ElementKind { unknown, integer, floating };

/// What the caller knows of an array, which spares Model::automatic most of its search. A wrong
/// hint costs size, and never data.
struct ElementHint {
  unsigned size = 0;  ///< Bytes in an element or a record; 0 is no hint.
  ElementKind kind = ElementKind::unknown;
  bool big_endian = false;
};

struct CompressOptions {
  int level = 3;  ///< Effort, 1 to 9.
  Model model = Model::automatic;
  unsigned stride = 1;               ///< Channels, for the delta models: 1 to 65535.
  unsigned bits = 8;                 ///< Codeword length, 4 to 12.
  std::optional<ShapeKind> shape{};  ///< Unset: whichever gives fewer bytes.
  /// Set: optimal trees over the plain symbols are always designed and stored. The paper's codec
  /// is Model::bytes, ShapeKind::ladder and Solver::automatic.
  std::optional<Solver> solver{};
  unsigned max_trees = 0;         ///< At most this many parse trees a code; 0 is no limit.
  std::vector<unsigned> types{};  ///< Only these types, 0 among them; empty is all.
  bool tunstall = false;          ///< Tunstall codes instead of AIVF codes, for comparison.
  bool insist = false;            ///< Start a design even if it is expected to take hours.
  bool checksum = true;           ///< Checksum the content. Headers always have one.
  unsigned threads = 1;           ///< 0 is one for each core. The output does not depend on it.
  /// Told of each solver run, one call at a time, from any of the context's threads.
  std::function<void(const DesignReport&)> on_design{};
  ElementHint elements{};
  /// 16 KiB to 64 MiB; 0 leaves it to the level. A Reader decodes whole blocks, so smaller ones
  /// seek faster, and larger ones find more matches.
  std::size_t block_size = 0;
  /// Search each block for distant repeats, and use the largest blocks unless a size is given.
  bool long_matches = false;
  /// At most this many states a code, up to 64; 0 leaves it to the level, and 1 turns memory off.
  unsigned states = 0;
  /// Told often how far a solver is, one call at a time, from any of the context's threads.
  /// Returning false stops with ErrorKind::cancelled.
  std::function<bool(const DesignProgress&)> design_progress{};
  /// Decode each block and compare it before it is written. One that fails is stored as it is, with
  /// a warning. From level 4 on this is always done.
  bool verify = false;
  /// Write nothing that a reader of this version of the format would refuse: 2 or more, or 0 for
  /// the newest.
  unsigned format = 0;
  /// Told, in one line and on the calling thread, of a fault that the compressor has worked around.
  std::function<void(const std::string&)> on_warning{};
  /// Used for an input of up to 64 KiB that it makes smaller. Decoding then needs it too.
  std::optional<Dictionary> dictionary{};
};

struct DecompressOptions {
  /// The most memory that a stream may make the decoder hold; more is ErrorKind::over_limit.
  /// Fewer blocks are decoded at once if that is what it takes to stay within it.
  std::size_t memory_limit = std::size_t{256} << 20;
  unsigned threads = 1;  ///< 0 is one for each core.
  /// Decompress only the first stream. Whatever follows it is left unconsumed and unchecked.
  bool single_stream = false;
  /// For streams that were written with one. Others decode as they do without it.
  std::optional<Dictionary> dictionary{};
};

/// What one streaming call did.
struct Progress {
  std::size_t consumed = 0;  ///< Bytes taken from the input.
  std::size_t produced = 0;  ///< Bytes written to the output.
  bool done = false;         ///< If false, call again with the rest of the input and fresh room.
};

/// The largest stream that `size` bytes can become, under any options, unless flush() is used.
AIVF_API std::size_t compress_bound(std::size_t size) noexcept;

class AIVF_API Compressor {
 public:
  /// Throws ErrorKind::invalid_argument for options out of range or in conflict.
  explicit Compressor(const CompressOptions& options = {});
  Compressor(Compressor&& other) noexcept;
  Compressor& operator=(Compressor&& other) noexcept;
  ~Compressor();

  /// Writes one whole stream and returns its size. Abandons any stream in progress.
  std::size_t compress(Bytes input, MutableBytes output);

  /// Adds input to the stream. Without flush(), the stream is the one that compress() writes,
  /// however the input is cut up. Buffers may be as small as one byte.
  Progress push(Bytes input, MutableBytes output);
  /// Writes out all that was pushed, so that a decoder can deliver it.
  Progress flush(MutableBytes output);
  /// Ends the stream. Once it is done, the next push() begins a new one.
  Progress finish(MutableBytes output);
  /// Abandons the stream in progress.
  void reset() noexcept;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

/// Concatenated streams decode as one. push(), flush() and finish() deliver only bytes that have
/// passed their block's checksum.
class AIVF_API Decompressor {
 public:
  explicit Decompressor(const DecompressOptions& options = {});
  Decompressor(Decompressor&& other) noexcept;
  Decompressor& operator=(Decompressor&& other) noexcept;
  ~Decompressor();

  /// Decodes all of the input and returns the content's size. Abandons any stream in progress.
  /// If it throws, the output holds nothing of use.
  std::size_t decompress(Bytes input, MutableBytes output);

  /// Takes more input. With one thread, every complete block is delivered before it is done.
  Progress push(Bytes input, MutableBytes output);
  /// Waits for the complete blocks that other threads are decoding, and delivers them.
  Progress flush(MutableBytes output);
  /// Like flush(), at the end of the input: throws ErrorKind::truncated if more was to come.
  /// Once it is done, the next push() begins new input.
  Progress finish(MutableBytes output);
  /// Abandons the input in progress.
  void reset() noexcept;
  /// Whether the input so far ends with a whole stream, all of whose content has been delivered.
  [[nodiscard]] bool at_end() const noexcept;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

/// The size of the decoded content, read from the block headers.
AIVF_API std::uint64_t content_size(Bytes input);

AIVF_API std::vector<std::uint8_t> compress(Bytes input, const CompressOptions& options = {});
/// Throws ErrorKind::over_limit if the content is larger than `max_size`.
AIVF_API std::vector<std::uint8_t> decompress(Bytes input, std::size_t max_size = SIZE_MAX,
                                              const DecompressOptions& options = {});

/// Totals over the parts that share a model.
struct ModelInfo {
  std::string name;  ///< For people, such as "lz", "delta16 stride 2", "stored" or "constant".
  std::uint64_t parts = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t compressed_bytes = 0;
};

/// Totals over the codes of one kind.
struct CodeInfo {
  ShapeKind shape = ShapeKind::ladder;
  unsigned bits = 0;
  bool stored_splits = false;  ///< Designed trees, not ones that follow from the weights.
  std::uint64_t count = 0;
  unsigned most_symbols = 0;  ///< Summed over a code's states.
  unsigned most_trees = 0;
  std::uint64_t definition_bytes = 0;
  unsigned most_states = 1;          ///< Codes with one state are never of a kind with others.
  std::uint64_t codeword_bytes = 0;  ///< All that was coded with them, but raw bits.
};

struct StreamInfo {
  unsigned format_version = 0;
  bool checksum = true;  ///< Every stream has content checksums.
  std::uint64_t streams = 0;
  std::uint64_t blocks = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t compressed_bytes = 0;
  std::uint64_t header_bytes = 0;  ///< Framing, checksums and code definitions.
  std::vector<ModelInfo> models;
  std::vector<CodeInfo> codes;
};

/// A block, one of its parts, or one of the streams that a part is made from.
struct TreeNode {
  std::string name;  ///< For people.
  std::uint64_t content_bytes = 0;
  std::uint64_t compressed_bytes = 0;  ///< With its description, and all its children.
  std::vector<TreeNode> children{};
};

/// Describes streams from their headers, without decoding the content.
class AIVF_API Inspector {
 public:
  explicit Inspector(const DecompressOptions& options = {});
  /// push() also tells `on_block` how each block is made up.
  Inspector(const DecompressOptions& options, std::function<void(const TreeNode&)> on_block);
  Inspector(Inspector&& other) noexcept;
  Inspector& operator=(Inspector&& other) noexcept;
  ~Inspector();

  void push(Bytes input);
  /// Ends the input. The next push() begins a new description.
  StreamInfo finish();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace aivf
