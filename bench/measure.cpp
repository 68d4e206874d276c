#include "measure.hpp"

#include <algorithm>
#include <stdexcept>

#include "process.hpp"

namespace bench {
namespace {

// One round trip of a small input is too short to judge by, so a turn holds several.
constexpr double shortest_turn_seconds = 0.002;
constexpr unsigned most_trips_a_turn = 50;

/// All rows write to the same buffers, whose pages are mapped before any clock starts.
struct Arena {
  Bytes input;
  Buffer packed;
  Buffer unpacked;
};

struct Contender {
  std::unique_ptr<Codec> codec;
  Buffer stream;
  double compress_spent = 0;
  Result result;
};

void time_compress(Contender& contender, Arena& arena) {
  auto& result = contender.result;
  const double seconds =
      seconds_of([&] { result.bytes = contender.codec->compress(arena.input, arena.packed); });
  contender.stream.assign(arena.packed.data(), arena.packed.data() + result.bytes);
  contender.compress_spent += seconds;
  if (seconds >= result.compress_seconds) return;
  result.compress_seconds = seconds;
  if (const auto* designs = contender.codec->designs()) {
    result.designs = *designs;
    double total = 0;
    for (const auto& design : *designs) total += design.seconds;
    result.design_seconds = total;
  }
}

void time_decompress(Contender& contender, Arena& arena) {
  // Every byte starts out wrong, so that none can pass as left by an earlier run.
  std::transform(arena.input.begin(), arena.input.end(), arena.unpacked.begin(),
                 [](std::uint8_t byte) { return static_cast<std::uint8_t>(~byte); });
  std::size_t size = 0;
  const double seconds =
      seconds_of([&] { size = contender.codec->decompress(contender.stream, arena.unpacked); });
  if (size != arena.input.size() ||
      !std::equal(arena.input.begin(), arena.input.end(), arena.unpacked.data())) {
    throw std::runtime_error("the round trip changed the data");
  }
  contender.result.decompress_seconds = std::min(contender.result.decompress_seconds, seconds);
}

void take_turn(Contender& contender, Arena& arena, double patience) {
  const bool compress = contender.result.compress_runs == 0 || contender.compress_spent < patience;
  if (compress) ++contender.result.compress_runs;
  double spent = 0;
  for (unsigned trip = 0; trip < most_trips_a_turn && spent < shortest_turn_seconds; ++trip) {
    spent += seconds_of([&] {
      if (compress) time_compress(contender, arena);
      time_decompress(contender, arena);
    });
  }
}

std::size_t stored_bytes_of(Bytes stream) {
  aivf::Inspector inspector;
  inspector.push(stream);
  for (const auto& model : inspector.finish().models) {
    if (model.name == "stored") return model.content_bytes;
  }
  return 0;
}

}  // namespace

std::vector<Result> measure(Bytes input, const std::vector<Row>& rows, const Effort& effort) {
  std::vector<Contender> contenders(rows.size());
  std::size_t bound = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    contenders[i].codec = rows[i].make();
    contenders[i].result.row = rows[i].name;
    contenders[i].result.order0 = rows[i].order0;
    bound = std::max(bound, contenders[i].codec->bound(input.size()));
  }
  Arena arena{input, Buffer(bound), Buffer(input.size())};

  for (unsigned run = 0; run < effort.runs; ++run) {
    for (auto& contender : contenders) {
      try {
        if (contender.result.error.empty()) take_turn(contender, arena, effort.patience);
      } catch (const std::runtime_error& error) {
        contender.result.error = error.what();
      }
    }
  }

  for (auto& contender : contenders) contender.codec.reset();
  std::vector<Result> results;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    auto& result = results.emplace_back(contenders[i].result);
    if (!result.error.empty()) continue;
    if (rows[i].options) result.stored_bytes = stored_bytes_of(contenders[i].stream);
    if (!effort.memory) continue;
    result.compress_memory = peak_memory_of([&] { rows[i].make()->compress(input, arena.packed); });
    result.decompress_memory =
        peak_memory_of([&] { rows[i].make()->decompress(contenders[i].stream, arena.unpacked); });
  }
  return results;
}

}  // namespace bench
