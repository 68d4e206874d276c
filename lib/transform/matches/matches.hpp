// Parts that copy earlier bytes: "Model 1: matches" in docs/format.md.
#pragma once

#include <memory>

#include "transform/matches/sequences.hpp"
#include "transform/part_writer.hpp"
#include "transform/step.hpp"

namespace aivf::detail {

/// Writes a whole part of `size` bytes.
void write_matches(PartWriter& writer, std::size_t size, const LzStreams& streams);

std::unique_ptr<Step> read_matches(PartReader& reader, const PartPlace& place,
                                   bool has_differences);

}  // namespace aivf::detail
