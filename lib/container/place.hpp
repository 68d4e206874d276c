// Where a fault lies, for its message.
#pragma once

#include <cstdint>
#include <optional>

#include "aivf/common.hpp"

namespace aivf::detail {

/// The offsets count through all streams of the input.
struct Place {
  std::uint64_t input_offset = 0;
  std::uint64_t content_offset = 0;
  std::optional<std::uint64_t> block{};  ///< The number of its record, in its stream.
};

[[noreturn]] void throw_at(const Place& place, const Error& error);

/// Runs `work`, and adds the place to any Error that it throws.
template <class Work>
auto at_place(const Place& place, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw_at(place, error);
  }
}

}  // namespace aivf::detail
