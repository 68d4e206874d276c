#include "plan/text/columns/value_set.hpp"

namespace aivf::detail {

void ValueSet::enter(std::size_t id) {
  std::size_t slot = entries_[id].hash >> (shift_ - 32);
  for (unsigned tries = 1; slots_[slot] != 0 && tries < most_tries; ++tries)
    slot = (slot + 1) & (slots_.size() - 1);
  slots_[slot] = static_cast<std::uint32_t>(id + 1);
}

[[gnu::noinline]] std::uint32_t ValueSet::add(Bytes value, std::uint32_t hash) {
  Entry entry{{}, value.data(), static_cast<std::uint32_t>(value.size()), hash};
  const std::uint8_t* const mask = &masks[head_size - std::min(value.size(), head_size)];
  for (std::size_t i = 0; i < entry.head.size(); ++i)
    entry.head[i] = load<std::uint64_t>(value.data() + 8 * i) & load<std::uint64_t>(mask + 8 * i);
  entries_.push_back(entry);
  // A collision is a mispredicted branch, so the table is kept nearly empty.
  if (8 * entries_.size() > slots_.size()) {
    slots_.assign(4 * slots_.size(), 0);
    shift_ -= 2;
    for (std::size_t id = 0; id + 1 < entries_.size(); ++id) enter(id);
  }
  enter(entries_.size() - 1);
  return static_cast<std::uint32_t>(entries_.size() - 1);
}

void ValueSet::insert_all(Isa isa, Values values, std::uint32_t* ids) {
  run_with(std::min(isa, Isa::avx2), [=, this] {
    std::uint32_t longest = 0;
    for (std::size_t row = 0; row < values.count; ++row)
      longest = std::max(longest, values.size_of(row));
    if (longest <= 8) {
      for (std::size_t row = 0; row < values.count; ++row) ids[row] = insert<8>(values[row]);
    } else if (longest <= 16) {
      for (std::size_t row = 0; row < values.count; ++row) ids[row] = insert<16>(values[row]);
    } else {
      for (std::size_t row = 0; row < values.count; ++row) ids[row] = insert(values[row]);
    }
  });
}

}  // namespace aivf::detail
