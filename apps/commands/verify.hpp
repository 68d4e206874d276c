// The check before a source is deleted, which no fault in the compressor can get past.
#pragma once

#include "aivf/stream.hpp"
#include "cli/console.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace aivfz {

/// Throws a FileError unless the new file decodes, within the default memory limit, to all that was
/// read from the regular file `source`.
void verify(const Output& output, const Input& source, const aivf::DecompressOptions& options,
            Console& console);

}  // namespace aivfz
