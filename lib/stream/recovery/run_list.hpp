// Decides which runs belong to one stream, and which only lie in the body of a damaged block, as
// the members of an archive of compressed files do.
#pragma once

#include <functional>
#include <vector>

#include "stream/recovery/damaged_input.hpp"
#include "stream/recovery/run.hpp"

namespace aivf::detail {

class RunList {
 public:
  /// `take` gets the runs that are kept, in order.
  explicit RunList(std::function<void(const Run&)> take) : take_(std::move(take)) {}

  /// For one that begins a stream.
  void add(const Run& run);
  /// For records without a stream header.
  void attach(Run run);
  void flush();

  /// Null if there is none.
  [[nodiscard]] const Run* latest() const { return runs_.empty() ? nullptr : &runs_.back(); }

 private:
  std::optional<std::size_t> find_predecessor(const Run& run);

  std::function<void(const Run&)> take_;
  std::vector<Run> runs_;
  Allowance allowance_;
};

}  // namespace aivf::detail
