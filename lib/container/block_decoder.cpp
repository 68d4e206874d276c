#include "container/block_decoder.hpp"

#include <algorithm>

#include "kernels/decode/decode.hpp"

namespace aivf::detail {

bool gains_from_kept_tables(const BlockLayout& layout) {
  constexpr std::size_t most_content = std::size_t{512} << 10;
  return layout.content_size <= most_content;
}

/// The slices of one code are decoded together, so that its table is built once and fills the
/// lanes.
void BlockDecoder::decode_slices(Isa isa, const BlockLayout& layout,
                                 std::span<const SliceLayout> slices, const Memories& memories,
                                 GrowingChecksum& content_checksum) {
  std::vector<std::vector<DecodeTask>> tasks;  // By slot. A short block needs none.
  even_decoder_.clear();
  for (const SliceLayout& slice : slices) {
    const MutableBytes output = memories.output(slice.output);
    if (slice.slot == constant_slice) {
      std::memset(output.data(), slice.constant, output.size());
    } else if (slice.slot == stored_slice) {
      std::memcpy(output.data(), memories.body + slice.body_offset, output.size());
    } else {
      const Code& code = *layout.used[slice.slot];
      const DecodeTask task{memories.body + slice.body_offset, slice.codewords, output};
      if (EvenDecoder::suits(code, layout.codewords[slice.slot])) {
        even_decoder_.add(code, task);
      } else {
        tasks.resize(code_slot_count);
        tasks[slice.slot].push_back(task);
      }
    }
  }
  even_decoder_.decode(isa);
  // If the slices are the content, it is final as far as the last code has come. That code is the
  // one with the most slices.
  const std::size_t last =
      std::max_element(tasks.begin(), tasks.end(),
                       [](const auto& a, const auto& b) { return a.size() < b.size(); }) -
      tasks.begin();
  TaskProgress on_progress;
  if (layout.content_check.size > 0 && layout.steps.empty()) {
    on_progress = [&](const DecodeTask& task) {
      content_checksum.advance_to(task.output.data() + task.output.size());
    };
  }
  for (std::size_t i = 1; i <= tasks.size(); ++i) {
    const std::size_t slot = (last + i) % code_slot_count;
    if (tasks[slot].empty()) continue;
    const Code& code = *layout.used[slot];
    const bool is_kept = gains_from_kept_tables(layout) && !layout.is_whole_stream;
    if (const auto table = tables_.table_for(isa, layout.used[slot], tasks[slot], is_kept)) {
      decode_with_table(isa, code, *table, tasks[slot], lane_memory_,
                        slot == last ? on_progress : nullptr);
    } else {
      for (const DecodeTask& task : tasks[slot]) decode_by_walking(isa, code, task);
    }
  }
}

std::size_t BlockDecoder::memory_with(const BlockLayout& layout) const {
  std::size_t table_size = 0;
  std::size_t even_tables_size = 0;
  for (std::size_t slot = 0; slot < code_slot_count; ++slot) {
    const Code* code = layout.used[slot].get();
    if (code == nullptr) continue;
    if (EvenDecoder::suits(*code, layout.codewords[slot])) {
      even_tables_size += EvenDecoder::memory_of_table();
    } else {
      table_size = std::max(table_size, decode_table_bound(*code, layout.codewords[slot]));
    }
  }
  return tables_.unkept_memory_with(table_size) +
         even_decoder_.memory_with(even_tables_size, layout.slices.size()) +
         scratch_.capacity_with(layout.scratch_size) + layout.working_memory +
         2 * layout.slices.size() * sizeof(DecodeTask);
}

void BlockDecoder::decode(Isa isa, const BlockLayout& layout, const std::uint8_t* body,
                          std::uint8_t* content) {
  const Memories memories{body, scratch_.reserve(layout.scratch_size), content};
  GrowingChecksum content_checksum({content, layout.content_size});
  const bool has_check = layout.content_check.size > 0;
  Pass done;
  for (const Pass& pass : layout.passes) {
    if (has_check && done.content_end > 0) content_checksum.advance_to(content + done.content_end);
    decode_slices(isa, layout,
                  std::span(layout.slices).first(pass.end_slice).subspan(done.end_slice), memories,
                  content_checksum);
    for (std::size_t i = done.end_step; i < pass.end_step; ++i)
      layout.steps[i]->undo(isa, memories);
    done = pass;
  }
  if (has_check && !layout.content_check.accepts(content_checksum.finish()))
    throw_corrupt("a block's content fails its checksum");
}

}  // namespace aivf::detail
