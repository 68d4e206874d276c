// Runs a command on every input, so that one failure does not stop the rest.
#pragma once

#include <functional>
#include <string>

#include "cli/console.hpp"
#include "cli/options.hpp"
#include "io/input.hpp"

namespace aivfz {

/// Whether the last part of the path is something followed by ".aivf".
bool has_suffix(const std::string& path);

/// Opens each input in turn, with -r those inside directories too, and reports what `action`
/// throws. Returns the exit status.
int for_each_file(const Options& options, Console& console,
                  const std::function<void(Input&)>& action);

}  // namespace aivfz
