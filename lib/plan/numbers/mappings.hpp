// The steps that change an array's values before they are filtered, and which of them might pay.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "aivf/stream.hpp"
#include "transform/numbers/scaled.hpp"

namespace aivf::detail {

struct Mappings {
  std::optional<std::uint64_t> fill{};
  std::optional<Scale> scale{};
  /// If the values are few enough for a table: what it and the indexes take, for a byte.
  std::optional<float> index_bits{};
};

/// From elements all over `array`.
Mappings find_mappings(Isa isa, ElementFormat format, ElementKind kind, Bytes array);

/// The sizes and scales of the pieces of an array that holds one column after another. Most arrays
/// are one piece, with the `usual` scale.
std::vector<std::pair<std::size_t, Scale>> cut_by_scale(Isa isa, const Scale& usual,
                                                        ElementKind kind, Bytes array);

}  // namespace aivf::detail
