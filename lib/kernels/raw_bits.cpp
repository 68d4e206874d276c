#include "kernels/raw_bits.hpp"

#include <array>

#include "base/vector.hpp"
#include "code/code.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t plane_size = raw_group_size / 8;
constexpr std::uint64_t each_byte = 0x0101010101010101;

using Plane = Vector<std::uint64_t, plane_size>;
using Planes = std::array<Plane, 8>;

/// Transposes the 8 by 8 bit matrix at each byte position, which makes eight rows of bytes into
/// eight bit planes and back. Planes that are zero or unused fold away when this is inlined.
[[gnu::always_inline]] inline void transpose(Planes& rows) {
  constexpr std::array<std::uint64_t, 3> masks{0x55 * each_byte, 0x33 * each_byte,
                                               0x0f * each_byte};
#pragma GCC unroll 3
  for (unsigned stage = 0; stage < 3; ++stage) {
    const unsigned distance = 1U << stage;
#pragma GCC unroll 8
    for (unsigned row = 0; row < 8; ++row) {
      if ((row & distance) != 0) continue;
      const Plane swapped = ((rows[row] >> distance) ^ rows[row + distance]) & masks[stage];
      rows[row + distance] ^= swapped;
      rows[row] ^= swapped << distance;
    }
  }
}

template <unsigned raw_bits>
[[gnu::always_inline]] inline void pack_groups(const std::uint8_t* bytes, std::size_t groups,
                                               std::uint8_t* packed) {
  for (; groups > 0; --groups, bytes += raw_group_size, packed += raw_bits * plane_size) {
    Planes rows;
#pragma GCC unroll 8
    for (unsigned row = 0; row < 8; ++row)
      std::memcpy(&rows[row], bytes + row * plane_size, plane_size);
    transpose(rows);
#pragma GCC unroll 8
    for (unsigned bit = 0; bit < raw_bits; ++bit) store(packed + bit * plane_size, rows[bit]);
  }
}

template <unsigned raw_bits>
[[gnu::always_inline]] inline void merge_groups(std::uint8_t* symbols, std::size_t groups,
                                                const std::uint8_t* packed) {
  for (; groups > 0; --groups, symbols += raw_group_size, packed += raw_bits * plane_size) {
    Planes rows{};
#pragma GCC unroll 8
    for (unsigned bit = 0; bit < raw_bits; ++bit)
      std::memcpy(&rows[bit], packed + bit * plane_size, plane_size);
    transpose(rows);
#pragma GCC unroll 8
    for (unsigned row = 0; row < 8; ++row) {
      Plane high;
      std::memcpy(&high, symbols + row * plane_size, plane_size);
      // A symbol is below 256 >> raw_bits, so no bit crosses into the next byte.
      const Plane merged = high << raw_bits | rows[row];
      store(symbols + row * plane_size, merged);
    }
  }
}

/// The last group has narrower rows and planes, which are spread out to those of a whole one.
struct WideGroup {
  explicit WideGroup(std::size_t symbols) : width(divide_up(symbols, 8)) {}

  void spread(Bytes narrow) {
    for (std::size_t done = 0, row = 0; done < narrow.size(); done += width, row += plane_size)
      copy_bytes(&bytes[row], narrow.subspan(done, std::min(width, narrow.size() - done)));
  }
  void gather(MutableBytes narrow) const {
    for (std::size_t done = 0, row = 0; done < narrow.size(); done += width, row += plane_size)
      copy_bytes(&narrow[done], {&bytes[row], std::min(width, narrow.size() - done)});
  }

  std::size_t width;
  std::array<std::uint8_t, raw_group_size> bytes{};
};

/// Calls `body` with `raw_bits` as a compile-time constant.
template <unsigned candidate = 1, class Body>
void with_raw_bits(unsigned raw_bits, const Body& body) {
  if (raw_bits == candidate) {
    body(std::integral_constant<unsigned, candidate>{});
  } else if constexpr (candidate < max_raw_bits) {
    with_raw_bits<candidate + 1>(raw_bits, body);
  }
}

}  // namespace

void pack_raw_bits(Isa isa, Bytes bytes, unsigned raw_bits, std::uint8_t* packed) {
  if (raw_bits == 0) return;
  const std::size_t groups = bytes.size() / raw_group_size;
  const Bytes rest = bytes.subspan(groups * raw_group_size);
  WideGroup symbols(rest.size());
  WideGroup planes(rest.size());
  symbols.spread(rest);
  with_raw_bits(raw_bits, [&](auto bits) {
    run_with(isa, [&] {
      pack_groups<bits.value>(bytes.data(), groups, packed);
      pack_groups<bits.value>(symbols.bytes.data(), 1, planes.bytes.data());
    });
  });
  planes.gather({packed + groups * plane_size * raw_bits, planes.width * raw_bits});
}

void drop_raw_bits(Isa isa, Bytes bytes, unsigned raw_bits, std::uint8_t* symbols) {
  if (raw_bits == 0) return copy_bytes(symbols, bytes);
  // Vector units shift bytes well only by a constant.
  with_raw_bits(raw_bits, [&](auto bits) {
    run_with(isa, [bytes, symbols] {
      const std::uint8_t* __restrict from = bytes.data();
      std::uint8_t* __restrict to = symbols;
      const std::size_t size = bytes.size();
      for (std::size_t i = 0; i < size; ++i) to[i] = from[i] >> decltype(bits)::value;
    });
  });
}

void merge_raw_bits(Isa isa, MutableBytes symbols, unsigned raw_bits, const std::uint8_t* packed) {
  if (raw_bits == 0) return;
  const std::size_t groups = symbols.size() / raw_group_size;
  const MutableBytes rest = symbols.subspan(groups * raw_group_size);
  WideGroup last(rest.size());
  WideGroup planes(rest.size());
  last.spread(rest);
  planes.spread({packed + groups * plane_size * raw_bits, planes.width * raw_bits});
  with_raw_bits(raw_bits, [&](auto bits) {
    run_with(isa, [&] {
      merge_groups<bits.value>(symbols.data(), groups, packed);
      merge_groups<bits.value>(last.bytes.data(), 1, planes.bytes.data());
    });
  });
  last.gather(rest);
}

}  // namespace aivf::detail
