// The list of transforms that a part can name.
#pragma once

#include <cstdint>
#include <memory>

#include "transform/step.hpp"

namespace aivf::detail {

/// How a part becomes symbol streams. The values are those of the format.
enum class PartModel : std::uint8_t {
  bytes = 0,
  matches = 1,
  filter = 2,
  fields = 3,
  records = 4,
  scaled = 5,
  lookup = 6,
  sparse = 7,
  branches = 8,
  leads = 9,
  differences = 10,
  utf16 = 11,
};

/// Reads what follows a part's size, for any model but `bytes`, which needs no step. Throws
/// ErrorKind::unsupported for a value that is no model.
std::unique_ptr<Step> read_step(PartModel model, PartReader& reader, const PartPlace& place);

}  // namespace aivf::detail
