// Searches damaged input for sound framing, without decoding any body.
#pragma once

#include "stream/recovery/damaged_input.hpp"
#include "stream/recovery/run_list.hpp"

namespace aivf::detail {

/// Adds all runs of the input to `runs`, and an empty one wherever a stream should have begun.
void find_runs(const SeekableInput& input, const DecompressOptions& options, RunList& runs);

}  // namespace aivf::detail
