// The paper's Algorithm 1.
#pragma once

#include <optional>
#include <span>

#include "code/splits.hpp"

namespace aivf::detail {

struct TunstallCode {
  Splits splits;  ///< A ladder code with tree 0 alone.
  double expected_length = 0;
};

/// The Tunstall code with at most `size` words, for probabilities that fall and sum to 1.
/// Nothing for a single symbol, or for more symbols than words.
std::optional<TunstallCode> tunstall_code(std::span<const double> probabilities, unsigned size);

}  // namespace aivf::detail
