#include "kernels/encode_table.hpp"

#include <limits>

#include "base/bytes.hpp"

namespace aivf::detail {
namespace {

template <class Codeword>
class TableBuilder {
  using Step = EncodeStep<Codeword>;
  static constexpr unsigned no_state = std::numeric_limits<unsigned>::max();

 public:
  TableBuilder(const Code& code, const SymbolPaths& paths)
      : code_(code), paths_(paths), tree_steps_(code.shape().type_count()) {}

  EncodeTable<Codeword> build(Buffer& memory) {
    const std::vector<std::uint8_t>& leaves = paths_.leaves();
    // An odd number of cache lines, lest every state's common symbols share a few cache sets.
    table_.stride = round_up(*std::max_element(leaves.begin(), leaves.end()) + 1U, 8) | 8U;
    table_.state_of.assign(code_.size() + 1, no_state);
    auto* steps =
        reinterpret_cast<Step*>(memory.reserve(code_.size() * table_.stride * sizeof(Step)));
    state_for(code_.size());
    for (std::size_t state = 0; state < table_.budgets.size(); ++state) {
      Step* row = steps + state * table_.stride;
      descend({}, 0, table_.budgets[state], 0,
              [&](unsigned leaf, const Step& step) { row[leaves[leaf]] = step; });
    }
    table_.steps = steps;
    return std::move(table_);
  }

 private:
  unsigned state_for(unsigned budget) {
    if (table_.state_of[budget] == no_state) {
      table_.state_of[budget] =
          static_cast<unsigned>(table_.budgets.size() * table_.stride / state_unit);
      table_.budgets.push_back(budget);
    }
    return table_.state_of[budget];
  }

  static Step make_step(std::uint64_t pieces, unsigned finished, unsigned next_state) {
    Step step{};
    step.pieces = pieces;
    step.finished = finished;
    step.next_state = next_state;
    return step;
  }

  /// Reports the step of each symbol under `node`, whose first leaf is `leaf`.
  template <class Report>
  void descend(Shape::Child node, unsigned leaf, unsigned budget, unsigned codeword,
               const Report& report) {
    const unsigned split = code_.split(node.next_type(), budget);
    if (node.is_symbol) {
      report(leaf,
             split == 0 ? make_step(codeword, 1, 0) : make_step(codeword, 0, state_for(budget)));
    } else if (split > 0) {
      const Shape::Node& branches = code_.shape()[node.index];
      descend(branches.left, leaf, split, codeword, report);
      descend(branches.right, paths_.range(node.index).middle, budget - split, codeword + split,
              report);
    } else {
      for (const Step& rest : steps_from_root(node.index)) {
        const bool overflows = rest.finished >= Step::most_finished;
        table_.has_overflowing_steps |= overflows;
        report(leaf++,
               make_step(std::uint64_t{rest.pieces} << (8 * sizeof(Codeword)) | codeword,
                         overflows ? overflowing_step : rest.finished + 1, rest.next_state));
      }
    }
  }

  const std::vector<Step>& steps_from_root(unsigned type) {
    std::vector<Step>& steps = tree_steps_[type];
    if (steps.empty()) {
      const SymbolPaths::Range& range = paths_.range(type);
      steps.resize(range.end - range.first);
      descend({false, static_cast<std::uint16_t>(type)}, range.first, code_.size(), 0,
              StoreAt{steps.data(), range.first});
    }
    return steps;
  }

  struct StoreAt {
    Step* steps;
    unsigned first_leaf;
    void operator()(unsigned leaf, const Step& step) const { steps[leaf - first_leaf] = step; }
  };

  const Code& code_;
  const SymbolPaths& paths_;
  std::vector<std::vector<Step>> tree_steps_;
  EncodeTable<Codeword> table_;
};

}  // namespace

template <class Codeword>
EncodeTable<Codeword> build_encode_table(const Code& code, const SymbolPaths& paths,
                                         Buffer& memory) {
  return TableBuilder<Codeword>(code, paths).build(memory);
}

template EncodeTable<std::uint8_t> build_encode_table(const Code&, const SymbolPaths&, Buffer&);
template EncodeTable<std::uint16_t> build_encode_table(const Code&, const SymbolPaths&, Buffer&);

}  // namespace aivf::detail
