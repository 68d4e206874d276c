// Numbers the distinct values of a column in the order of their arrival.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "base/cpu.hpp"
#include "plan/text/columns/values.hpp"

namespace aivf::detail {

class ValueSet {
 public:
  /// So many bytes are read from the start of every value. The set holds its own copy of a value
  /// that is no longer, and refers to any other.
  static constexpr std::size_t head_size = 32;

  ValueSet() { clear(); }

  void clear() {
    entries_.clear();
    slots_.assign(least_slots, 0);
    shift_ = 64 - floor_log2(least_slots);
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }

  /// Lasts until the next insertion. head_size bytes can be read from its start.
  Bytes operator[](std::size_t id) const {
    const Entry& entry = entries_[id];
    const auto* const head = reinterpret_cast<const std::uint8_t*>(entry.head.data());
    return {entry.size <= head_size ? head : entry.data, entry.size};
  }

  static constexpr std::size_t any_size = ~std::size_t{0};

  /// A promise that the value has at most `longest` bytes saves time, and changes nothing else.
  template <std::size_t longest = any_size>
  [[gnu::always_inline]] std::uint32_t insert(Bytes value) {
    constexpr std::size_t words = std::min(longest, head_size) / 8;
    const bool has_tail = longest > head_size && value.size() > head_size;
    const std::uint8_t* const mask = &masks[has_tail ? 0 : head_size - value.size()];
    Head head{};
    std::uint64_t hash = value.size() * factors[1];
#pragma GCC unroll 4
    for (std::size_t i = 0; i < words; ++i) {
      head[i] = load<std::uint64_t>(value.data() + 8 * i) & load<std::uint64_t>(mask + 8 * i);
      hash += head[i] * factors[i];
    }
    if (has_tail) hash = hash_tail(value, hash);
    hash = (hash ^ hash >> 32) * factors[0];
    std::size_t slot = hash >> shift_;
    for (unsigned tries = 0; slots_[slot] != 0 && tries < most_tries; ++tries) {
      const std::uint32_t id = slots_[slot] - 1;
      const Entry& entry = entries_[id];
      std::uint64_t difference = entry.size ^ value.size();
#pragma GCC unroll 4
      for (std::size_t i = 0; i < words; ++i) difference |= entry.head[i] ^ head[i];
      if (difference == 0 && (!has_tail || std::memcmp(entry.data, value.data(), entry.size) == 0))
          [[likely]] {
        return id;
      }
      slot = (slot + 1) & (slots_.size() - 1);
    }
    return add(value, static_cast<std::uint32_t>(hash >> 32));
  }

  std::uint32_t insert_pair(std::uint32_t one, std::uint32_t other) {
    std::array<std::uint8_t, head_size> bytes{};
    store(bytes.data(), one | std::uint64_t{other} << 32);
    return insert<8>({bytes.data(), 8});
  }

  /// Gives the ids of all `values`.
  void insert_all(Isa isa, Values values, std::uint32_t* ids);

 private:
  using Head = std::array<std::uint64_t, head_size / 8>;

  struct Entry {
    Head head;
    const std::uint8_t* data;
    std::uint32_t size;
    std::uint32_t hash;
  };

  static constexpr Head factors{0x9e3779b97f4a7c15, 0xc2b2ae3d27d4eb4f, 0x165667b19e3779f9,
                                0xd6e8feb86659fd93};
  static constexpr std::size_t least_slots = 1024;
  /// Values that were made to collide are then numbered twice, which costs size and not time.
  static constexpr unsigned most_tries = 16;
  static constexpr std::array<std::uint8_t, 2 * head_size> masks = [] {
    std::array<std::uint8_t, 2 * head_size> bytes{};
    for (std::size_t i = 0; i < head_size; ++i) bytes[i] = 0xff;
    return bytes;
  }();

  static std::uint64_t hash_tail(Bytes value, std::uint64_t hash) {
    for (std::size_t end = value.size(); end > head_size; end -= 8)
      hash = std::rotl(hash, 29) + load<std::uint64_t>(&value[end - 8]) * factors[0];
    return hash;
  }

  void enter(std::size_t id);
  std::uint32_t add(Bytes value, std::uint32_t hash);

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> slots_;  ///< An id plus 1, or 0.
  unsigned shift_ = 0;
};

/// The ids below `count`, which is at most 2^16, by rising key. Keys are doubles, of which 36 bits
/// after the first count.
template <class KeyOf>
std::vector<std::uint32_t> sorted_ids(std::size_t count, KeyOf key_of) {
  constexpr std::uint64_t id_mask = 0xffff;
  std::vector<std::uint64_t> keyed(count);
  for (std::size_t id = 0; id < count; ++id) {
    const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(key_of(id)));
    keyed[id] = ((bits >> 63 == 0 ? bits | 1ULL << 63 : ~bits) & ~id_mask) | id;
  }
  std::sort(keyed.begin(), keyed.end());
  std::vector<std::uint32_t> ids(count);
  for (std::size_t rank = 0; rank < count; ++rank) ids[rank] = keyed[rank] & id_mask;
  return ids;
}

}  // namespace aivf::detail
