// Follows records for as long as they are sound, and works out what stream they are of.
#pragma once

#include "stream/recovery/damaged_input.hpp"
#include "stream/recovery/run.hpp"

namespace aivf::detail {

struct RecordRun {
  Run run;
  std::uint64_t sound_end = 0;  ///< Before the last body, unless the run is closed.
  bool is_usable = true;        ///< If not, nothing tells how its heads are to be read.
};

/// At `position` is the `stated` header, or else perhaps a record. `latest` may be null.
std::optional<RecordRun> read_record_run(DamagedInput& input, std::uint64_t position,
                                         const std::optional<StreamHeader>& stated,
                                         const Run* latest, std::size_t memory_limit);

}  // namespace aivf::detail
