#include "container/block_layout.hpp"

#include <string>

#include "code/definition.hpp"
#include "container/tree_builder.hpp"
#include "kernels/raw_bits.hpp"
#include "transform/part_model.hpp"
#include "transform/runs/runs.hpp"

namespace aivf::detail {
namespace {

/// A pass ends with the first part that brings it to this size.
constexpr std::size_t pass_size = std::size_t{4} << 20;

class BlockParser final : PartReader {
 public:
  BlockParser(const BlockRecord& block, std::size_t memory_limit, TreeBuilder* tree = nullptr)
      : block_(block), head_(block.description), memory_limit_(memory_limit), tree_(tree) {
    layout_.content_size = block.content_size;
    layout_.content_check = block.content_check;
    layout_.is_whole_stream = block.stream.framing == Framing::compact;
  }

  BlockLayout parse_with(CodeSlots& slots) {
    code_memory_ = memory_of(slots);
    for (const auto& [slot, definition] : definitions()) {
      slots[slot] = std::make_shared<const Code>(read_definition(definition, version()));
      layout_.defined.push_back({slots[slot], definition.size()});
      code_memory_ += memory_of(slots[slot]);
      check_memory();
    }
    return parse_parts([&slots](std::uint8_t slot) { return slots[slot]; });
  }

  BlockLayout parse_with(const CodeFinder& find_code) {
    definitions();
    return parse_parts([&](std::uint8_t slot) {
      std::shared_ptr<const Code> code = find_code(slot);
      code_memory_ += memory_of(code);
      return code;
    });
  }

 private:
  std::vector<SlotDefinition> definitions() {
    return block_.is_bare ? std::vector<SlotDefinition>{} : read_definitions(head_);
  }

  BlockLayout parse_parts(CodeFinder find_code) {
    find_code_ = std::move(find_code);
    const Region content{Region::content, 0, layout_.content_size};
    if (block_.item) {
      layout_.item = block_.item;
      layout_.body_size = block_.body_size;
    } else if (block_.is_bare) {
      layout_.slices.push_back({{stored_slice}, bare(content.size).offset, content});
      layout_.parts.push_back({nullptr, content.size, 0, 1, content.size});
      end_part_at(content.size);
    } else {
      read_parts(content);
    }
    if (head_.remaining() > 0 || layout_.body_size != block_.body_size)
      throw_corrupt("a block is longer than its parts");
    return std::move(layout_);
  }

  void end_part_at(std::size_t content_end) {
    const std::size_t pass_start = layout_.passes.empty() ? 0 : layout_.passes.back().content_end;
    if (content_end - pass_start < pass_size && content_end < layout_.content_size) return;
    layout_.passes.push_back({layout_.slices.size(), layout_.steps.size(), content_end});
    layout_.scratch_size =
        std::max(layout_.scratch_size, std::exchange(scratch_end_, 0) + scratch_padding);
  }

  void check_memory() const {
    // A list that grows holds its old and its new memory for a moment.
    const std::size_t needed =
        code_memory_ + layout_.memory_of_lists() * 3 / 2 + (tree_ != nullptr ? tree_->memory() : 0);
    if (needed > memory_limit_) throw_over_memory_limit(needed, memory_limit_);
  }

  /// What has been read of the head and of the body.
  [[nodiscard]] std::size_t position() const {
    return block_.description.size() - head_.remaining() + layout_.body_size;
  }

  void read_parts(const Region& whole) {
    for (std::size_t done = 0; done < whole.size;) {
      const std::size_t start = position();
      const auto model = static_cast<PartModel>(head_.byte());
      PartLayout part{nullptr, head_.varint_in(1, whole.size - done), layout_.slices.size()};
      const Region output{whole.memory, whole.offset + done, part.size};
      if (tree_ != nullptr) tree_->open(start);
      if (model == PartModel::bytes) {
        read_stream(output);
        if (tree_ != nullptr) tree_->close("bytes", part.size, position());
      } else {
        part.step = add(read_step(model, *this, {output, done}), part.size);
      }
      part.end_slice = layout_.slices.size();
      part.stored_size = position() - start;
      done += part.size;
      if (nesting_ == 0) {
        layout_.parts.push_back(part);
        end_part_at(done);
      }
      check_memory();
    }
  }

  const Step* add(std::unique_ptr<Step> step, std::size_t size) {
    if (tree_ != nullptr) tree_->close_step(*step, size, position());
    layout_.step_memory += step->memory();
    layout_.working_memory = std::max(layout_.working_memory, step->working_memory());
    return layout_.steps.emplace_back(std::move(step)).get();
  }

  void read_stream(const Region& output) {
    if (tree_ != nullptr) tree_->open(position());
    if (output.size == 0) return read_slices(output, 1);
    const auto form = static_cast<StreamForm>(head_.byte());
    switch (form) {
      case StreamForm::one_slice:
      case StreamForm::many_slices:
        return read_slices(output, read_slicing(head_, form, output.size));
      case StreamForm::runs:
        if (std::exchange(inside_runs_, true)) throw_corrupt("runs are nested in runs");
        add(read_runs(*this, output), output.size);
        inside_runs_ = false;
        return;
      case StreamForm::parts:
        if (version() == 1) break;
        if (++nesting_ > max_nesting) throw_corrupt("parts are nested too deeply");
        read_parts(output);
        --nesting_;
        if (tree_ != nullptr) tree_->close("parts", output.size, position());
        return;
    }
    throw_unsupported("form of symbol stream", static_cast<std::uint8_t>(form));
  }

  void read_slices(const Region& output, std::size_t slice_size) {
    const std::size_t first = layout_.slices.size();
    for (std::size_t done = 0; done < output.size; done += slice_size) {
      read_slice({output.memory, output.offset + done, std::min(slice_size, output.size - done)});
    }
    if (tree_ == nullptr) return;
    tree_->close_slices(std::span(layout_.slices).subspan(first), layout_.used, output.size,
                        position());
  }

  void read_slice(const Region& output) {
    SliceLayout slice{read_slice_head(head_), 0, output};
    if (slice.slot == stored_slice) {
      slice.body_offset = take_body(output.size).offset;
    } else if (slice.slot != constant_slice) {
      std::shared_ptr<const Code>& code = layout_.used[slice.slot];
      if (!code) code = find_code_(slice.slot);
      if (!code) throw_corrupt("a slice uses a code that was never defined");
      slice.body_offset = take_body(raw_bits_size(output.size, code->raw_bits()) +
                                    code->packed_size(slice.codewords))
                              .offset;
      layout_.codewords[slice.slot] += slice.codewords;
    }
    layout_.slices.push_back(slice);
    check_memory();
  }

  [[nodiscard]] unsigned version() const override { return block_.stream.version; }
  ByteReader& fields() override { return head_; }

  Region stream(std::size_t size) override {
    const Region region{Region::scratch, scratch_end_, size};
    scratch_end_ += size;
    symbols_ += size;
    if (symbols_ > most_symbols_for(layout_.content_size))
      throw_corrupt("a block has too many symbols for its size");
    read_stream(region);
    return region;
  }

  Region unpadded_stream(std::size_t size) override {
    const std::size_t slices_before = layout_.slices.size();
    const std::size_t steps_before = layout_.steps.size();
    const Region region = stream(size);
    if (layout_.slices.size() != slices_before + 1 || layout_.steps.size() != steps_before ||
        layout_.slices.back().slot != stored_slice) {
      return region;
    }
    const std::size_t body_offset = layout_.slices.back().body_offset;
    layout_.slices.pop_back();
    scratch_end_ = region.offset;
    symbols_ -= size;
    return {Region::body, body_offset, size};
  }

  Region bare(std::uint64_t size) override {
    if (tree_ != nullptr) tree_->open(position());
    const Region region = take_body(size);
    if (tree_ != nullptr) tree_->close("stored", size, position());
    return region;
  }

  Region take_body(std::uint64_t size) {
    if (size > block_.body_size - layout_.body_size)
      throw_corrupt("a block is shorter than its parts");
    layout_.body_size += size;
    return {Region::body, layout_.body_size - size, size};
  }

  const BlockRecord& block_;
  ByteReader head_;
  CodeFinder find_code_;
  std::size_t memory_limit_;
  TreeBuilder* tree_;
  std::size_t code_memory_ = 0;
  std::size_t scratch_end_ = 0;  ///< In this pass.
  std::size_t symbols_ = 0;
  unsigned nesting_ = 0;
  bool inside_runs_ = false;
  BlockLayout layout_;
};

}  // namespace

std::size_t memory_of(const std::shared_ptr<const Code>& code) { return code ? code->memory() : 0; }

std::size_t memory_of(const CodeSlots& slots) {
  std::size_t total = 0;
  for (const auto& code : slots) total += memory_of(code);
  return total;
}

std::size_t BlockLayout::memory_of_lists() const {
  return slices.capacity() * sizeof(SliceLayout) + steps.capacity() * sizeof(steps[0]) +
         step_memory + parts.capacity() * sizeof(PartLayout);
}

std::size_t BlockLayout::memory() const { return memory_of(used) + memory_of_lists(); }

void throw_over_memory_limit(std::size_t needed, std::size_t limit) {
  throw Error(ErrorKind::over_limit,
              "the stream needs at least " + std::to_string(divide_up(needed, 1024)) +
                  " KiB of memory, over the limit of " + std::to_string(limit / 1024) + " KiB");
}

BlockLayout parse_block(const BlockRecord& block, CodeSlots& slots, std::size_t memory_limit,
                        TreeBuilder* tree) {
  if (block.begins_stream) slots = {};
  return BlockParser(block, memory_limit, tree).parse_with(slots);
}

BlockLayout parse_block(const BlockRecord& block, const CodeFinder& find_code,
                        std::size_t memory_limit) {
  return BlockParser(block, memory_limit).parse_with(find_code);
}

}  // namespace aivf::detail
