#include <algorithm>
#include <cstdio>
#include <map>

#include "aivf/stream.hpp"
#include "container/block_layout.hpp"
#include "container/record_scanner.hpp"
#include "container/tree_builder.hpp"
#include "stream/pipeline.hpp"

namespace aivf {

using namespace detail;

namespace {

std::string model_name(const BlockLayout& layout, const PartLayout& part) {
  if (part.step != nullptr) return part.step->name();
  const auto all_are = [&](std::uint8_t slot) {
    return std::all_of(layout.slices.data() + part.first_slice,
                       layout.slices.data() + part.end_slice, [slot](const SliceLayout& slice) {
                         return slice.slot == slot && slice.output.memory == Region::content;
                       });
  };
  if (part.first_slice == part.end_slice || all_are(constant_slice)) return "constant";
  return all_are(stored_slice) ? "stored" : "bytes";
}

std::string name_of(const ItemHead& item) {
  std::array<char, 9> id{};
  std::snprintf(id.data(), id.size(), "%08x", unsigned{item.dictionary_id});
  return std::string("dictionary ") + id.data();
}

}  // namespace

class Inspector::Impl {
 public:
  Impl(std::size_t memory_limit, std::function<void(const TreeNode&)> on_block)
      : memory_limit_(memory_limit), on_block_(std::move(on_block)) {}

  void push(Bytes input) {
    info_.compressed_bytes += input.size();
    while (const auto block = scanner_.next_block(input)) {
      TreeBuilder tree;
      const BlockLayout layout = at_place(block->place, [&] {
        return parse_block(*block, slots_, memory_limit_, on_block_ ? &tree : nullptr);
      });
      if (on_block_) on_block_(node_of(*block, layout, tree.take()));
      add(layout);
    }
  }

  StreamInfo finish() {
    scanner_.expect_end();
    StreamInfo info = std::move(info_);
    info.format_version = scanner_.highest_version();
    info.checksum = scanner_.all_have_checksums();
    info.streams = scanner_.streams();
    info.header_bytes = info.compressed_bytes - body_bytes_;
    reset();
    return info;
  }

  void reset() noexcept { *this = Impl(memory_limit_, std::move(on_block_)); }

 private:
  /// Bounds the memory that a stream with a new stride in every part can take.
  static constexpr std::size_t most_models = 256;

  static TreeNode node_of(const BlockRecord& block, const BlockLayout& layout,
                          std::vector<TreeNode> parts) {
    if (block.item) parts.push_back({name_of(*block.item), block.content_size, block.body_size});
    TreeNode node{"block " + std::to_string(block.place.block.value_or(0)), block.content_size,
                  block.description.size() + block.body_size, std::move(parts)};
    if (layout.defined.empty()) return node;
    TreeNode codes{"definitions of codes: " + std::to_string(layout.defined.size())};
    for (const DefinedCode& code : layout.defined) codes.compressed_bytes += code.definition_size;
    node.children.insert(node.children.begin(), std::move(codes));
    return node;
  }

  void add(const BlockLayout& layout) {
    ++info_.blocks;
    info_.content_bytes += layout.content_size;
    body_bytes_ += layout.body_size;
    if (layout.item) add_part(name_of(*layout.item), layout.content_size, layout.body_size);
    for (const PartLayout& part : layout.parts)
      add_part(model_name(layout, part), part.size, part.stored_size);
    for (const DefinedCode& defined : layout.defined) add(*defined.code, defined.definition_size);
    for (std::size_t slot = 0; slot < code_slot_count; ++slot) {
      if (const auto& code = layout.used[slot])
        kind_of(*code).codeword_bytes += code->packed_size(layout.codewords[slot]);
    }
  }

  void add_part(std::string name, std::size_t size, std::size_t stored_size) {
    if (info_.models.size() >= most_models && !model_index_.contains(name)) name = "other";
    const auto [entry, is_new] = model_index_.try_emplace(name, info_.models.size());
    if (is_new) info_.models.push_back({name});
    ModelInfo& model = info_.models[entry->second];
    ++model.parts;
    model.content_bytes += size;
    model.compressed_bytes += stored_size;
  }

  CodeInfo& kind_of(const Code& code) {
    const unsigned states = code.shape().state_count();
    auto kind = std::find_if(info_.codes.begin(), info_.codes.end(), [&](const CodeInfo& each) {
      return each.shape == code.shape().kind() && each.bits == code.bits() &&
             each.stored_splits == code.has_stored_splits() &&
             (each.most_states > 1) == (states > 1);
    });
    if (kind == info_.codes.end()) {
      kind = info_.codes.insert(kind, {code.shape().kind(), code.bits(), code.has_stored_splits()});
    }
    kind->most_states = std::max(kind->most_states, states);
    return *kind;
  }

  void add(const Code& code, std::size_t definition_size) {
    CodeInfo& kind = kind_of(code);
    ++kind.count;
    kind.most_symbols = std::max(kind.most_symbols, code.shape().symbol_count());
    kind.most_trees = std::max(kind.most_trees, code.tree_count());
    kind.definition_bytes += definition_size;
  }

  std::size_t memory_limit_;
  std::function<void(const TreeNode&)> on_block_;
  RecordScanner scanner_;
  CodeSlots slots_;
  StreamInfo info_;
  std::map<std::string, std::size_t> model_index_;
  std::uint64_t body_bytes_ = 0;
};

Inspector::Inspector(const DecompressOptions& options) : Inspector(options, nullptr) {}
Inspector::Inspector(const DecompressOptions& options,
                     std::function<void(const TreeNode&)> on_block)
    : impl_(std::make_unique<Impl>(options.memory_limit, std::move(on_block))) {}
Inspector::Inspector(Inspector&& other) noexcept = default;
Inspector& Inspector::operator=(Inspector&& other) noexcept = default;
Inspector::~Inspector() = default;

void Inspector::push(Bytes input) {
  reset_on_failure(*impl_, [&] { impl_->push(input); });
}

StreamInfo Inspector::finish() {
  return reset_on_failure(*impl_, [&] { return impl_->finish(); });
}

}  // namespace aivf
