// The commands that work on files. Each returns the exit status.
#pragma once

#include "cli/console.hpp"
#include "cli/options.hpp"

namespace aivfz {

int run_compress(const Options& options, Console& console);
int run_decompress(const Options& options, Console& console);
int run_test(const Options& options, Console& console);
int run_info(const Options& options, Console& console);

}  // namespace aivfz
