#include "code/code.hpp"

#include <utility>

namespace aivf::detail {
namespace {

/// Places in the alphabet, by falling level and then by rising symbol.
std::array<std::uint8_t, 256> rank_letters(const Alphabet& alphabet) {
  // The levels of a short stream are small, and counting sorts those several times as fast.
  constexpr unsigned small_levels = 64;
  std::array<std::uint8_t, 256> ranked;
  std::uint64_t top = 0;
  for (const Letter& letter : alphabet) top |= letter.level;
  if (top < small_levels) {
    std::array<std::uint32_t, small_levels> starts{};
    for (const Letter& letter : alphabet) ++starts[letter.level];
    for (std::uint32_t level = top + 1, start = 0; level-- > 0;)
      start += std::exchange(starts[level], start);
    for (std::size_t i = 0; i < alphabet.size(); ++i)
      ranked[starts[alphabet[i].level]++] = static_cast<std::uint8_t>(i);
    return ranked;
  }
  std::array<std::uint64_t, 256> keys;
  for (std::size_t i = 0; i < alphabet.size(); ++i) keys[i] = ~alphabet[i].level << 8 | i;
  std::sort(keys.data(), keys.data() + alphabet.size());
  for (std::size_t i = 0; i < alphabet.size(); ++i) ranked[i] = static_cast<std::uint8_t>(keys[i]);
  return ranked;
}

}  // namespace

Code::Code(CodeParameters parameters)
    : parameters_(std::move(parameters)), shape_(Shape::ladder(1)) {
  std::size_t leaves = 0;
  for (const Alphabet& alphabet : parameters_.states) leaves += alphabet.size();
  const bool has_memory = parameters_.states.size() > 1;
  std::vector<std::uint64_t> weights(leaves);
  std::vector<std::uint16_t> next_states(has_memory ? leaves : 0);
  std::vector<Shape> shapes;
  symbols_.resize(leaves);
  std::size_t leaf = 0;
  for (const Alphabet& alphabet : parameters_.states) {
    const std::array<std::uint8_t, 256> ranked = rank_letters(alphabet);
    for (std::size_t rank = 0; rank < alphabet.size(); ++rank, ++leaf) {
      const Letter& letter = alphabet[ranked[rank]];
      symbols_[leaf] = letter.symbol;
      weights[leaf] = weight_of(parameters_.scale, letter.level);
      if (has_memory) next_states[leaf] = letter.next_state;
    }
    shape_ = Shape::make<std::uint64_t>(parameters_.shape,
                                        std::span(weights).first(leaf).last(alphabet.size()));
    if (has_memory) shapes.push_back(std::move(shape_));
  }
  if (has_memory) shape_ = Shape::join(shapes, next_states);

  branch_weights_ = shape_.branch_weights<std::uint64_t>(weights);
  is_balanced_ = parameters_.bits == even_codeword_bits;
  choices_.resize(shape_.type_count());
  for (unsigned state = 0; state < shape_.state_count(); ++state) {
    const std::uint8_t* by_rank = &symbols_[shape_.first_leaf(state)];
    for (unsigned type = shape_.root(state), end = shape_.root(state + 1); type < end; ++type) {
      const auto symbol_of = [by_rank](Shape::Child branch) {
        return by_rank[branch.index * unsigned{branch.is_symbol}];
      };
      // A branch weighs less than 2^48, so the shift cannot overflow.
      const auto [left, right] = branch_weights_[type];
      Choice& choice = choices_[type];
      choice.left_share = left == right ? 0x8000 : (left << 16) / (left + right);
      is_balanced_ = is_balanced_ && left == right;
      choice.symbols = {symbol_of(shape_[type].left), symbol_of(shape_[type].right)};
      choice.state = static_cast<std::uint8_t>(state);
    }
  }
  trees_ = shape_.type_count();
  if (parameters_.tree_rule) restrict_trees(*parameters_.tree_rule);
}

void Code::restrict_trees(const TreeRule& rule) {
  parameters_.tree_rule = rule;
  const auto least_for = [this](Shape::Child branch) {
    return static_cast<std::uint8_t>(
        branch.is_symbol || has_tree(branch.index) ? 1 : least_to_split(branch.index));
  };
  trees_ = 0;
  for (unsigned type = shape_.type_count(); type-- > 0;) {
    Choice& choice = choices_[type];
    choice.least = {least_for(shape_[type].left), least_for(shape_[type].right)};
    choice.has_tree =
        rule.gives_tree(type == shape_.root(choice.state), weight(type), least_to_split(type));
    trees_ += choice.has_tree ? 1 : 0;
  }
}

std::size_t Code::memory() const {
  return sizeof *this + parameters_.states.size() * sizeof(Alphabet) +
         symbols_.size() * (1 + sizeof(Letter) + sizeof(Shape::Node) + sizeof(Choice) +
                            sizeof(branch_weights_[0])) +
         (has_stored_splits() ? cells() * sizeof(std::uint16_t) : 0);
}

}  // namespace aivf::detail
