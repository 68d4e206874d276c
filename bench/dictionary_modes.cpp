// Collections of small items, with trained dictionaries.
#include <fmt/core.h>

#include <cstdlib>

#include "comparison.hpp"
#include "dictionary_codecs.hpp"
#include "modes.hpp"
#include "pieces.hpp"
#include "process.hpp"

namespace bench {
namespace {

/// The members of a tar archive, or the lines of any other file, but for the empty ones.
std::vector<Bytes> items_of(const std::string& name, Bytes rest) {
  constexpr std::size_t tar_block = 512;
  constexpr std::size_t size_offset = 124;
  constexpr std::size_t type_offset = 156;
  std::vector<Bytes> items;
  while (name.ends_with(".tar") && rest.size() >= tar_block) {
    const std::string digits(&rest[size_offset], &rest[size_offset + 12]);
    const bool is_file = rest[type_offset] == '0';
    rest = rest.subspan(tar_block);
    const std::size_t size =
        std::min<std::size_t>(std::strtoull(digits.c_str(), nullptr, 8), rest.size());
    if (is_file && size > 0) items.push_back(rest.first(size));
    rest = rest.subspan(std::min(rest.size(), (size + tar_block - 1) / tar_block * tar_block));
  }
  while (!name.ends_with(".tar") && !rest.empty()) {
    const std::size_t size = std::ranges::find(rest, '\n') - rest.begin();
    items.push_back(rest.first(std::min(size + 1, rest.size())));
    rest = rest.subspan(items.back().size());
  }
  return items;
}

/// Nothing if the items are too few or too unlike.
std::optional<aivf::Dictionary> train(const Items& items, const aivf::TrainOptions& options = {}) {
  aivf::Trainer trainer(options);
  std::size_t at = 0;
  for (const std::size_t size : items.sizes) {
    trainer.add({&items.text[at], size});
    at += size;
  }
  try {
    return trainer.finish();
  } catch (const aivf::Error& error) {
    if (error.kind() != aivf::ErrorKind::invalid_argument) throw;
    return std::nullopt;
  }
}

std::optional<Line> compare_collection(Run& run, const std::string& name, Bytes content) {
  std::array<Items, 2> halves;
  std::size_t number = 0;
  for (const Bytes item : items_of(name, content)) halves[number++ % 2].add(item);
  const Items& training = halves[0];
  const Items& tested = halves[1];
  const std::optional<aivf::Dictionary> ours = train(training);
  const Buffer theirs = ours ? train_zstd(training, aivf::TrainOptions().size) : Buffer();
  if (theirs.empty()) {
    fmt::print("{} is left out: {} trains no dictionary on it\n", name, ours ? "zstd" : "aivfz");
    return std::nullopt;
  }

  const auto row = [&](const char* label, const std::function<std::unique_ptr<Codec>()>& make) {
    return Row{
        label, "", false, [&, make] { return std::make_unique<Pieces>(make(), tested.sizes); }, {}};
  };
  const Comparison file{
      name, tested.text.size(), 0,
      run.compare(name, tested.text,
                  {row("aivfz", [&] { return make_aivfz(*ours, run.checksum); }),
                   row("zstd", [&] { return make_zstd_with(theirs, run.checksum); })},
                  {run.effort.runs, run.effort.patience, false})};
  const Result& result = file.results[0];
  const auto size_with = [&](const std::optional<aivf::Dictionary>& other) -> Value {
    if (!other) return {};
    Pieces codec(make_aivfz(*other, run.checksum), tested.sizes);
    Buffer room(codec.bound(tested.text.size()));
    return figure(codec.compress(tested.text, room), static_cast<double>(result.bytes));
  };
  const auto count = static_cast<double>(tested.sizes.size());
  Line line{{"file", "file", name},
            {"items", "items", tested.sizes.size()},
            {"raw_item_bytes", "bytes an item|raw", figure(tested.text.size(), count), 0},
            {"item_bytes", "bytes an item|aivfz", figure(result.bytes, count), 1},
            {"zstd_item_bytes", "bytes an item|zstd", figure(file.results[1].bytes, count), 1},
            {"compress_mb_per_s", "MB/s|compress", file.speed(result.compress_seconds), 0},
            {"decompress_mb_per_s", "MB/s|decode", file.speed(result.decompress_seconds), 0}};
  append_ratios(line, "vs_zstd3", "/ zstd-3", file.ratios("aivfz", "zstd"));
  line.insert(
      line.end(),
      {{"dictionary_vs_zstd", "/ zstd-3|dictionary",
        figure(ours->info().size, static_cast<double>(theirs.size()))},
       {"states", "states", std::size_t{ours->info().states}},
       {"one_state", "size with|one state", size_with(train(training, {.states = 1})), 3},
       {"proportional", "size with|proportional", size_with(with_proportional_trees(*ours)), 3}});
  return line;
}

}  // namespace

void compare_dictionaries(Run& run) {
  for (const Folder& folder : run.folders) {
    Table table{"dictionary",
                folder.name + ", trained on every other item",
                {{"folder", "", folder.name}},
                {}};
    for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
      if (auto line = compare_collection(run, name, run.head_of(content)))
        table.lines.push_back(std::move(*line));
    });
    if (!table.lines.empty()) run.publish(table);
  }
}

void measure_training(Run& run) {
  const std::size_t wanted = run.size_mib == 0 ? 100'000'000 : run.size_mib << 20;
  Items items;
  // The files are read again and again if they hold too little.
  for (std::size_t before = 1; items.text.size() < wanted && items.text.size() != before;) {
    before = items.text.size();
    for (const Folder& folder : run.folders) {
      for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
        for (const Bytes item : items_of(name, content)) {
          if (items.text.size() < wanted) items.add(item);
        }
      });
    }
  }
  std::optional<double> memory;
  if (run.effort.memory) memory = peak_memory_of([&] { train(items); });
  const double seconds = seconds_of([&] { train(items); });
  run.publish({"training",
               "training a dictionary",
               {},
               {{{"bytes", "bytes", items.text.size()},
                 {"items", "items", items.sizes.size()},
                 {"seconds", "seconds", seconds, 1},
                 {"peak_mib", "peak MiB", figure(memory, mebibyte), 0}}}});
}

}  // namespace bench
