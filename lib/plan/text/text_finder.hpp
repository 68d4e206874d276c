// Finds text that is made of rows or records, and writes it column by column.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "base/cpu.hpp"
#include "transform/part_writer.hpp"

namespace aivf::detail {

struct TextEffort {
  unsigned format = 0;  ///< The version to be written, 2 or above.
  /// Proposes whatever might win, also in short text.
  bool is_thorough = false;
};

struct TextPlan;

struct TextProposal {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::shared_ptr<const TextPlan> plan;
  float values_per_byte = 0;
};

/// Takes memory only once it meets structure, and keeps it from one block to the next.
class TextFinder {
 public:
  TextFinder();
  ~TextFinder();

  /// In order and without overlap. Any of them may still be better off with matches.
  std::vector<TextProposal> find(Isa isa, TextEffort effort, Bytes text);

  /// Writes any stretch of one of its proposals' ranges, but an empty one, as one or more parts.
  /// Both calls may be made again from inside `writer`.
  void write(Isa isa, const TextProposal& proposal, Bytes stretch, PartWriter& writer);

 private:
  struct Tools;
  std::unique_ptr<Tools> tools_;
};

}  // namespace aivf::detail
