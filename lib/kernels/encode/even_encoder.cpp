#include "kernels/encode/even_encoder.hpp"

#include <utility>

#include "base/bytes.hpp"

namespace aivf::detail {
namespace {

/// So many bits fit above the lengths that the entries leave in the lowest byte.
constexpr unsigned most_bits_at_once = 56;
static_assert(max_weight_bits + 8 <= most_bits_at_once, "no path is longer");

/// Gathers paths with their first bit lowest.
struct PathPacker {
  [[gnu::always_inline]] void add(std::uint64_t entry) {
    pending = pending >> (entry & 63) | entry;
    lengths += entry;
  }
  /// Stores eight bytes, of which the whole ones count.
  [[gnu::always_inline]] void flush() {
    store(out, pending >> (64 - count()));
    out += count() / 8;
    lengths &= 7;
  }
  [[nodiscard]] unsigned count() const { return lengths & 0xff; }

  std::uint8_t* out;
  std::uint64_t pending = 0;  ///< In its highest bits.
  std::uint64_t lengths = 0;  ///< In its lowest byte.
};

/// A codeword has the first choice in its highest bit.
[[gnu::always_inline]] inline void reverse_codewords(MutableBytes bytes) {
  for (std::uint8_t& byte : bytes) {
    const auto pairs = static_cast<std::uint8_t>((byte & 0x55) << 1 | (byte >> 1 & 0x55));
    byte = static_cast<std::uint8_t>((pairs & 0x33) << 2 | (pairs >> 2 & 0x33));
  }
}

}  // namespace

EvenEncoder::EvenEncoder(const Code& code) {
  // By type and then by symbol, so that no branch asks which it is.
  constexpr std::size_t first_symbol = 256;
  std::array<std::uint64_t, first_symbol + 256> entries;
  entries[0] = 0;
  for (unsigned type = 0; type < code.shape().type_count(); ++type) {
    const std::uint64_t left = (entries[type] >> 9 << 8) + (entries[type] & 0xff) + 1;
    for (const bool is_right : {false, true}) {
      const Shape::Child branch = code.shape()[type].branch(is_right);
      const std::size_t as_symbol = first_symbol + code.symbol(type, is_right);
      entries[branch.is_symbol ? as_symbol : branch.index] = left | std::uint64_t{is_right} << 63;
    }
  }
  for (const std::size_t symbol : code.symbols_by_leaf()) {
    std::fill_n(&entries_[symbol << code.raw_bits()], 1U << code.raw_bits(),
                entries[first_symbol + symbol]);
  }
}

std::size_t EvenEncoder::encode(Isa isa, Bytes input, MutableBytes room) const {
  return run_with(std::min(isa, Isa::avx2), [this, input, room]() -> std::size_t {
    // So many nearly always fit, and their lengths cannot overflow a byte.
    constexpr std::ptrdiff_t group_size = 6;
    static_assert(group_size * max_weight_bits + 7 < 256);
    const std::uint8_t* in = input.data();
    const std::uint8_t* const in_end = in + input.size();
    const std::uint8_t* const out_end = room.data() + room.size();
    PathPacker packer{room.data()};
    while (in < in_end) {
      while (in_end - in >= group_size && out_end - packer.out >= 8) {
        PathPacker ahead = packer;
#pragma GCC unroll 6
        for (int i = 0; i < group_size; ++i) ahead.add(entries_[in[i]]);
        if (ahead.count() > most_bits_at_once) [[unlikely]]
          break;
        ahead.flush();
        packer = ahead;
        in += group_size;
      }
      if (in == in_end) break;
      // One symbol, through a copy, since the room may end.
      std::array<std::uint8_t, 8> bytes;
      std::uint8_t* const out = std::exchange(packer.out, bytes.data());
      packer.add(entries_[*in++]);
      const auto size = static_cast<std::ptrdiff_t>(divide_up(packer.count(), 8));
      if (size > out_end - out) return 0;
      packer.flush();
      for (std::ptrdiff_t i = 0; i < size; ++i) out[i] = bytes[i];
      packer.out = out + (packer.out - bytes.data());
    }
    const auto whole = static_cast<std::size_t>(packer.out - room.data());
    reverse_codewords(room.first(whole + divide_up(packer.count(), 8)));
    return 2 * whole + divide_up(packer.count(), even_codeword_bits);
  });
}

}  // namespace aivf::detail
