#include "plan/block_encoder.hpp"

#include <algorithm>

#include "container/checksum.hpp"
#include "kernels/encode/encode.hpp"
#include "kernels/raw_bits.hpp"
#include "plan/codes/clustering.hpp"

namespace aivf::detail {

namespace {

void append(std::vector<std::size_t>& slices, SliceRange range) {
  for (std::size_t slice = range.first; slice < range.end; ++slice) slices.push_back(slice);
}

float planned_bits(const BlockOutline& outline, std::span<const CodeRequest> requests) {
  auto bits = static_cast<float>(8 * outline.stored_size());
  for (const CodeRequest& request : requests) {
    std::size_t symbols = 0;
    for (const std::size_t slice : request.slices) symbols += outline.slices[slice].symbols.size();
    bits += std::min(request.plan.bits - static_cast<float>(8 * symbols), 0.0F);
  }
  return bits;
}

}  // namespace

void BlockEncoder::encode(EncoderContext& context, std::uint64_t number, Bytes content) {
  std::vector<CodeRequest> requests;
  try {
    result_ = {content, context.options.checksum ? checksum(content) : 0, {}, {}, {}};
    requests = plan_smallest(context);
  } catch (...) {
    context.book.choose(number, {});
    throw;
  }
  const std::vector<std::shared_ptr<BookEntry>> entries = context.book.choose(number, requests);

  std::size_t symbols = 0;
  for (const Slice& slice : outline_.slices) symbols += slice.body.size();
  std::uint8_t* room = coded_memory_.reserve(std::max(symbols, content.size()));
  for (std::size_t i = 0; i < requests.size(); ++i) {
    std::vector<std::size_t>& members = requests[i].slices;
    if (!entries[i] || members.empty()) continue;
    for (std::size_t other = i + 1; other < requests.size(); ++other) {
      if (entries[other] != entries[i]) continue;
      members.insert(members.end(), requests[other].slices.begin(), requests[other].slices.end());
      requests[other].slices.clear();
    }
    code_slices(context, entries[i], members, room);
  }
  describe();
}

std::vector<CodeRequest> BlockEncoder::plan_block(const EncoderContext& context,
                                                  const Level& level) {
  const Bytes content = result_.content;
  outline_.begin_block(context.isa, content.size(),
                       !context.maker.is_prescribed() && context.options.model != Model::markov,
                       context.maker.is_hurried(content.size()));
  const bool has_states = allows_states(context.options, context.maker, content.size());
  modeller_.write_block(context.isa, content, context.options, level, has_states, outline_);
  std::vector<CodeRequest> requests;
  if (has_states) request_states(context, requests);
  request_clusters(context, requests);
  return requests;
}

std::vector<CodeRequest> BlockEncoder::plan_smallest(const EncoderContext& context) {
  const Level& level = level_of(context.options.level);
  std::vector<CodeRequest> best = plan_block(context, level);
  // The other models leave a level nothing to choose.
  if (context.options.model != Model::automatic && context.options.model != Model::lz) return best;
  for (int rival = level.rival; rival > 0; rival = level_of(rival).rival) {
    std::swap(outline_, best_outline_);
    std::vector<CodeRequest> requests = plan_block(context, level_of(rival));
    if (planned_bits(outline_, requests) < planned_bits(best_outline_, best)) {
      best = std::move(requests);
    } else {
      std::swap(outline_, best_outline_);
    }
  }
  return best;
}

void BlockEncoder::request_clusters(const EncoderContext& context,
                                    std::vector<CodeRequest>& requests) {
  for (Cluster& cluster :
       cluster_histograms(context.isa, outline_.histograms, context.maker, result_.content.size(),
                          context.book.most_codes_per_block() - requests.size())) {
    std::vector<std::size_t> slices;
    for (const std::size_t member : cluster.members)
      append(slices, outline_.counted_slices[member]);
    requests.push_back({context.maker.plan(cluster.counts, result_.content.size()), cluster.counts,
                        std::move(slices)});
  }
}

/// Takes the slices that get states off the outline's list of counted ones.
void BlockEncoder::request_states(const EncoderContext& context,
                                  std::vector<CodeRequest>& requests) {
  std::vector<SliceRange>& counted = outline_.counted_slices;
  std::vector<Histogram>& histograms = outline_.histograms;
  const std::size_t most_requests = context.book.most_codes_per_block() / 2;
  // Each takes over 500 bytes in a decoder, whose default memory limit must always be enough.
  constexpr std::size_t most_leaves = 32768;
  std::size_t leaves = 0;
  std::vector<std::size_t> slices;
  std::vector<Bytes> symbols;
  std::size_t kept = 0;
  std::size_t end = 0;
  for (const SlicedStream& stream : outline_.streams) {
    const std::size_t begin = end;
    slices.clear();
    for (; end < counted.size() && counted[end].first < stream.end_slice(); ++end)
      append(slices, counted[end]);
    symbols.clear();
    for (const std::size_t slice : slices) symbols.push_back(outline_.slices[slice].symbols);
    std::optional<CodePlan> plan;
    if (end > begin && requests.size() < most_requests && leaves < most_leaves) {
      plan = state_planner_.plan(context.isa, context.options, context.maker, symbols,
                                 std::span(histograms).subspan(begin, end - begin));
    }
    if (plan) {
      leaves += plan->leaves();
      requests.push_back({std::move(*plan), {}, slices});
      continue;
    }
    for (std::size_t i = begin; i < end; ++i, ++kept) {
      if (kept == i) continue;
      counted[kept] = counted[i];
      histograms[kept] = histograms[i];
    }
  }
  counted.resize(kept);
  histograms.resize(kept);
}

void BlockEncoder::code_slices(EncoderContext& context, const std::shared_ptr<BookEntry>& entry,
                               const std::vector<std::size_t>& members, std::uint8_t*& room) {
  const Code& code = entry->make(context.maker, table_memory_).code;
  std::vector<EncodeTask> tasks;
  tasks.reserve(members.size());
  std::size_t symbols = 0;
  for (const std::size_t member : members) {
    const Bytes input = outline_.slices[member].symbols;
    tasks.push_back({input, {room, input.size() - 1}});
    room += input.size();
    symbols += input.size();
  }
  Encoder(context.isa, code, symbols, table_memory_).encode(tasks, lane_memory_);

  bool used = false;
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const EncodeTask& task = tasks[i];
    if (task.codewords == 0) continue;
    const std::size_t size =
        raw_bits_size(task.input.size(), code.raw_bits()) + code.packed_size(task.codewords);
    outline_.slices[members[i]] = {
        task.input, {entry->slot(), 0, task.codewords}, task.room.first(size)};
    used = true;
  }
  if (used) result_.codes.push_back(entry);
}

void BlockEncoder::describe() {
  const Bytes fields = outline_.fields();
  std::size_t copied = 0;
  for (const SlicedStream& stream : outline_.streams) {
    append_bytes(result_.parts, fields.subspan(copied, stream.field_position - copied));
    copied = stream.field_position;
    if (stream.slice_size == 0) {
      result_.body.push_back(stream.symbols);
    } else {
      describe(stream);
    }
  }
  append_bytes(result_.parts, fields.subspan(copied));
}

void BlockEncoder::describe(const SlicedStream& stream) {
  std::span<const Slice> slices =
      std::span(outline_.slices)
          .subspan(stream.first_slice, stream.end_slice() - stream.first_slice);
  // A stream that is stored or constant throughout needs just one slice.
  const SliceHead& first = slices.front().head;
  const Slice whole{stream.symbols, first, first.slot == stored_slice ? stream.symbols : Bytes{}};
  const auto is_like_first = [&](const Slice& slice) { return slice.head == first; };
  if (first.slot >= code_slot_count && std::all_of(slices.begin(), slices.end(), is_like_first))
    slices = {&whole, 1};

  write_slicing(result_.parts, stream.symbols.size(), slices.front().symbols.size());
  for (const Slice& slice : slices) {
    write_slice_head(result_.parts, slice.head);
    result_.body.push_back(slice.body);
  }
}

}  // namespace aivf::detail
