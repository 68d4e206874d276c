#include "stream/recovery/run_list.hpp"

namespace aivf::detail {
namespace {

/// Only so many are held back, which bounds the memory.
constexpr std::size_t most_runs = std::size_t{1} << 16;

/// Whether the missing records can have filled the input between the two. A record is never much
/// larger than its content.
bool can_have_held_gap(const Run& earlier, const Run& later) {
  constexpr std::uint64_t most_overhead = 4096;
  const std::uint64_t missing = later.first_number - earlier.next_number;
  const std::uint64_t gap = later.start - std::min(later.start, earlier.end);
  if (!later.content_start) return divide_up(gap, max_block_content + most_overhead) <= missing;
  const std::uint64_t content = *later.content_start - earlier.content_end;
  return gap <= content || (gap - content) / most_overhead <= missing;
}

}  // namespace

void RunList::add(const Run& run) {
  if (runs_.size() >= most_runs) flush();
  runs_.push_back(run);
}

/// The run that leaves the fewest records missing, and of several the outermost.
std::optional<std::size_t> RunList::find_predecessor(const Run& run) {
  std::optional<std::size_t> best;
  std::optional<std::uint64_t> ended_stream;
  for (std::size_t i = runs_.size(); i-- > 0 && allowance_.covers(1, run.start);) {
    allowance_.spend(1);
    const Run& earlier = runs_[i];
    if (earlier.stated_stream_start == earlier.stream_start) ended_stream = earlier.stream_start;
    if (earlier.stream_start == ended_stream || !run.can_follow(earlier)) continue;
    if (i + 1 < runs_.size() && !can_have_held_gap(earlier, run)) continue;
    if (!best || earlier.next_number >= runs_[*best].next_number) best = i;
  }
  return best;
}

void RunList::attach(Run run) {
  if (const std::optional<std::size_t> best = find_predecessor(run)) {
    runs_.resize(*best + 1);
  } else {
    add({run.start});
  }
  run.continues = true;
  run.stream_start = runs_.back().stream_start;
  if (!run.content_start) run.content_end = runs_.back().content_end;
  add(run);
}

void RunList::flush() {
  for (const Run& run : runs_) take_(run);
  runs_.clear();
}

}  // namespace aivf::detail
