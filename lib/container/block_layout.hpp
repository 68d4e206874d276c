// A block's head, checked and turned into the steps that decode its body.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "code/code.hpp"
#include "container/format.hpp"
#include "container/record.hpp"
#include "container/slices.hpp"
#include "transform/step.hpp"

namespace aivf::detail {

class TreeBuilder;

struct SliceLayout : SliceHead {
  std::size_t body_offset = 0;
  Region output;
};

/// One of the parts that make up the block's content.
struct PartLayout {
  const Step* step = nullptr;  ///< Null for plain bytes.
  std::size_t size = 0;
  std::size_t first_slice = 0;
  std::size_t end_slice = 0;
  std::size_t stored_size = 0;  ///< In the head and the body.
};

/// Consecutive parts that are decoded together. Each pass has the scratch memory to itself, so a
/// large block needs no more of it than a usual one.
struct Pass {
  std::size_t end_slice = 0;
  std::size_t end_step = 0;
  std::size_t content_end = 0;
};

struct DefinedCode {
  std::shared_ptr<const Code> code;
  std::size_t definition_size = 0;
};

using CodeSlots = std::array<std::shared_ptr<const Code>, code_slot_count>;

struct BlockLayout {
  std::size_t content_size = 0;
  std::size_t body_size = 0;
  std::size_t scratch_size = 0;
  ContentCheck content_check;
  std::optional<ItemHead> item;  ///< An item has no parts, and is not for a BlockDecoder.
  bool is_whole_stream = false;  ///< No other block can use the codes that it defines.
  std::vector<DefinedCode> defined;
  CodeSlots used;  ///< Null where no slice needs the code.
  std::array<std::size_t, code_slot_count> codewords{};
  std::vector<SliceLayout> slices;
  /// To be undone in this order, once the slices have been decoded.
  std::vector<std::unique_ptr<Step>> steps;
  std::size_t step_memory = 0;
  std::size_t working_memory = 0;  ///< The most that one step takes while it is undone.
  std::vector<PartLayout> parts;
  std::vector<Pass> passes;

  /// What the layout itself holds, with and without its codes.
  [[nodiscard]] std::size_t memory() const;
  [[nodiscard]] std::size_t memory_of_lists() const;
};

std::size_t memory_of(const std::shared_ptr<const Code>& code);
std::size_t memory_of(const CodeSlots& slots);

[[noreturn]] void throw_over_memory_limit(std::size_t needed, std::size_t limit);

/// Enters the block's definitions into `slots`. Every region of the result lies inside its memory.
BlockLayout parse_block(const BlockRecord& block, CodeSlots& slots, std::size_t memory_limit,
                        TreeBuilder* tree = nullptr);

/// The code that a block has in a slot, or null.
using CodeFinder = std::function<std::shared_ptr<const Code>(std::uint8_t slot)>;

/// For a block that is read on its own. It asks for each code that it uses, its own too.
BlockLayout parse_block(const BlockRecord& block, const CodeFinder& find_code,
                        std::size_t memory_limit);

}  // namespace aivf::detail
