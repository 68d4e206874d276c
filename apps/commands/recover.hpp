// decompress --recover.
#pragma once

#include <optional>
#include <string>

#include "cli/options.hpp"
#include "commands/pump.hpp"

namespace aivfz {

/// Gives `sink` all that can be saved, with zeros for each loss of known size, and lists the
/// losses. If any content was lost, returns a summary.
std::optional<std::string> recover(const Options& options, Console& console, Input& input,
                                   ProgressLine& progress, const Sink& sink);

}  // namespace aivfz
