#include "plan/ways/way.hpp"

#include <array>

namespace aivf::detail {

std::span<const Way> ways() {
  static constexpr std::array<Way, 9> table{{
      {propose_bytes, true},
      {propose_matches, true},
      {propose_branches, true},
      {propose_text, false},
      {propose_filters, true},
      {propose_sparse, false},
      {propose_scaled, false},
      {propose_lookup, false},
      {propose_records, true},
  }};
  return table;
}

}  // namespace aivf::detail
