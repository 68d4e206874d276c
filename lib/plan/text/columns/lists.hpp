// Lays out a table's integers and strings as streams, in the memory of the block's writer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/cpu.hpp"
#include "plan/text/columns/values.hpp"
#include "transform/fields/table.hpp"
#include "transform/part_writer.hpp"

namespace aivf::detail {

/// Integers that have no more bits than `largest`. `integer_at` is called for each in order.
template <class IntegerAt>
Integers<Bytes> make_integers(PartWriter& writer, std::size_t count, std::uint64_t largest,
                              IntegerAt integer_at) {
  // The models of integers know no widths from 5 to 7.
  const auto least_width = static_cast<unsigned>(divide_up(std::bit_width(largest), 8));
  const unsigned width = least_width > 4 ? 8 : least_width;
  if (width == 0) return {count, 0, {}};
  std::uint8_t* const bytes = writer.memory(count * width);
  if (width == 1) {
    for (std::size_t i = 0; i < count; ++i) bytes[i] = static_cast<std::uint8_t>(integer_at(i));
  } else {
    for (std::size_t i = 0; i < count; ++i) store<std::uint64_t>(bytes + i * width, integer_at(i));
  }
  return {count, width, {bytes, count * width}};
}

template <class IntegerAt>
Integers<Bytes> make_integers(PartWriter& writer, std::size_t count, IntegerAt integer_at) {
  std::uint64_t all_bits = 0;
  for (std::size_t i = 0; i < count; ++i) all_bits |= integer_at(i);
  return make_integers(writer, count, all_bits, integer_at);
}

StringList<Bytes> make_list(PartWriter& writer, std::span<const Bytes> strings,
                            bool has_rows = false);
StringList<Bytes> make_list(PartWriter& writer, Values values);

}  // namespace aivf::detail
