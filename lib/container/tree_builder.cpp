#include "container/tree_builder.hpp"

#include <set>
#include <utility>

namespace aivf::detail {
namespace {

std::string describe(std::uint8_t slot, const CodeSlots& codes) {
  if (slot == stored_slice) return "stored";
  if (slot == constant_slice) return "constant";
  const unsigned states = codes[slot]->shape().state_count();
  return "code " + std::to_string(slot) +
         (states > 1 ? " with " + std::to_string(states) + " states" : "");
}

}  // namespace

void TreeBuilder::open(std::size_t position) { open_.push_back({"", 0, position}); }

void TreeBuilder::close(std::string name, std::size_t size, std::size_t position) {
  TreeNode node{std::move(name), size, position - open_.back().compressed_bytes,
                std::move(open_.back().children)};
  memory_ += 3 * sizeof node + 2 * node.name.size();
  open_.pop_back();
  open_.back().children.push_back(std::move(node));
}

void TreeBuilder::close_step(const Step& step, std::size_t size, std::size_t position) {
  std::vector<TreeNode>& streams = open_.back().children;
  for (std::size_t i = 0; i < streams.size(); ++i)
    streams[i].name = step.stream_name(i) + ": " + streams[i].name;
  std::erase_if(streams, [](const TreeNode& stream) { return stream.content_bytes == 0; });
  close(step.name(), size, position);
}

void TreeBuilder::close_slices(std::span<const SliceLayout> slices, const CodeSlots& codes,
                               std::size_t size, std::size_t position) {
  std::set<std::uint8_t> slots;
  for (const SliceLayout& slice : slices) slots.insert(slice.slot);
  std::string name;
  for (const std::uint8_t slot : slots) name += (name.empty() ? "" : ", ") + describe(slot, codes);
  if (slices.size() > 1) name += " in " + std::to_string(slices.size()) + " slices";
  close(std::move(name), size, position);
}

}  // namespace aivf::detail
