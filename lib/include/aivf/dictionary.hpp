// Trained dictionaries, for many small items that are alike.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "aivf/common.hpp"

namespace aivf {

namespace detail {
struct LoadedDictionary;
}

struct DictionaryInfo {
  unsigned format_version = 0;
  std::size_t size = 0;  ///< Of what save() returns.
  unsigned phrases = 0;
  unsigned states = 0;  ///< Of the one code that parses a whole item.
  unsigned trees = 0;
  Solver solver = Solver::iterative;  ///< The method that finished the design.
  double expected_length = 0;         ///< Symbols per codeword.
  double upper_bound = 0;             ///< No code on the same types has a higher one.
  std::uint64_t samples = 0;          ///< The items that the trainer was given.
  /// Some of them were held back from a trial run, to show what new items will come to.
  std::uint64_t held_back_items = 0;
  std::uint64_t held_back_bytes = 0;
  std::uint64_t bytes_with = 0;     ///< Those items, each compressed with the dictionary.
  std::uint64_t bytes_without = 0;  ///< The same without one.
};

/// Goes into CompressOptions and DecompressOptions. Immutable, cheap to copy, and safe to use from
/// several threads at once.
class AIVF_API Dictionary {
 public:
  /// Reads what save() wrote. Throws the same kinds of error as a Decompressor.
  static Dictionary load(Bytes saved);
  [[nodiscard]] std::vector<std::uint8_t> save() const;

  /// The hash by which a stream names it.
  [[nodiscard]] std::uint32_t id() const noexcept;
  [[nodiscard]] DictionaryInfo info() const;

 private:
  friend struct detail::LoadedDictionary;
  explicit Dictionary(std::shared_ptr<const detail::LoadedDictionary> loaded);
  std::shared_ptr<const detail::LoadedDictionary> loaded_;
};

struct TrainOptions {
  std::size_t size = std::size_t{110} << 10;  ///< The most that save() may return: 4 KiB to 16 MiB.
  Solver solver = Solver::automatic;
  unsigned states = 0;  ///< At most this many, up to 64; 0 leaves it to the trainer.
  /// Told often what share of finish() is done. Returning false stops with ErrorKind::cancelled.
  std::function<bool(double)> progress{};
};

/// The same items, in the same order and with the same options, give the same dictionary.
class AIVF_API Trainer {
 public:
  /// Throws ErrorKind::invalid_argument for options out of range.
  explicit Trainer(const TrainOptions& options = {});
  Trainer(Trainer&& other) noexcept;
  Trainer& operator=(Trainer&& other) noexcept;
  ~Trainer();

  /// Keeps an even sample of the items, so its memory is bounded. Of each, 64 KiB count.
  void add(Bytes item);
  /// Throws ErrorKind::invalid_argument if the items are too few, or so unlike each other that a
  /// dictionary would not help. More may then be added.
  [[nodiscard]] Dictionary finish() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace aivf
