#include "stream/recovery/record_run.hpp"

#include "container/block_layout.hpp"

namespace aivf::detail {
namespace {

/// Whether some block's parts add up to just its content and its body, if it is read like this.
bool suits(DamagedInput& input, const Run& run, const StreamHeader& header,
           std::size_t memory_limit) {
  CodeSlots slots;
  bool adds_up = false;
  input.revisit(run.first_record, run.end, [&](const FoundRecord& record) {
    if (record.kind != block_record) return true;
    try {
      parse_block(read_block(header, record), slots, memory_limit);
      adds_up = true;
    } catch (const Error&) {
      // Its codes may have been lost, and a later block may do better.
    }
    return !adds_up;
  });
  return adds_up;
}

/// No check covers a stream header before the end mark, so even one that is there may be wrong.
std::optional<StreamHeader> guess_header(DamagedInput& input, const Run& run,
                                         std::size_t memory_limit) {
  for (const Framing framing : {Framing::indexed, Framing::plain}) {
    for (const bool has_checksums : {true, false}) {
      // The newest version reads all that the others do.
      const StreamHeader header{format_version, has_checksums, framing};
      if (suits(input, run, header, memory_limit)) return header;
    }
  }
  return std::nullopt;
}

void read_offsets(DamagedInput& input, Run& run) {
  const auto note = [&](std::uint64_t offset, std::uint64_t size) {
    run.content_start = run.content_start.value_or(offset);
    run.content_end = offset + size;
  };
  input.revisit(run.first_record, run.end, [&](const FoundRecord& record) {
    try {
      if (record.kind == block_record) {
        const BlockRecord block = read_block(run.header, record);
        note(block.content_offset, block.content_size);
      } else if (record.kind == end_record) {
        const EndMark mark = read_end_mark(Framing::indexed, record);
        note(mark.content_size, 0);
        run.stated_stream_start = record.position - mark.own_position;
      }
      return true;
    } catch (const Error&) {
      return false;
    }
  });
}

}  // namespace

std::optional<RecordRun> read_record_run(DamagedInput& input, std::uint64_t position,
                                         const std::optional<StreamHeader>& stated,
                                         const Run* latest, std::size_t memory_limit) {
  const std::uint64_t first_record = position + (stated ? stream_header_size : 0);
  RecordRun found{{position, first_record, first_record}, first_record};
  Run& run = found.run;
  std::optional<StreamHeader> header = stated;
  if (!header && latest != nullptr && !latest->is_closed && latest->end > latest->start)
    header = latest->header;

  auto record = input.record_at(first_record, stated ? std::optional(0) : std::nullopt);
  if (!record && !stated) return std::nullopt;
  if (record) run.first_number = record->number;
  for (; record; record = input.record_at(run.end, run.next_number)) {
    run.next_number = record->number + 1;
    run.end = record->end();
    found.sound_end = record->body_start;
    if (record->kind != end_record) continue;
    run.is_closed = true;
    if (record->body_size == 1) {
      found.sound_end = run.end;
      header = {format_version, !header || header->has_checksums, Framing::indexed};
    }
    break;
  }

  if (const auto guessed = guess_header(input, run, memory_limit)) header = guessed;
  found.is_usable = header.has_value();
  run.header = header.value_or(StreamHeader{});
  if (run.header.framing == Framing::indexed) read_offsets(input, run);
  return found;
}

}  // namespace aivf::detail
