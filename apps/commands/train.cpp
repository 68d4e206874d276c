#include "commands/train.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/failure.hpp"
#include "cli/progress.hpp"
#include "cli/text.hpp"
#include "cli/values.hpp"
#include "commands/each_file.hpp"
#include "io/output.hpp"

namespace aivfz {
namespace {

/// The trainer looks at no more of an item.
constexpr std::size_t longest_item = std::size_t{1} << 16;

aivf::Trainer make_trainer(aivf::TrainOptions options, Console& console) {
  options.progress = [&console](double share) {
    console.set_activity(fmt::format("training, {:.0f}%", 100 * share));
    return true;
  };
  try {
    return aivf::Trainer(options);
  } catch (const aivf::Error& error) {
    throw UsageError(error.what());
  }
}

void add_items(aivf::Trainer& trainer, Input& input, bool by_line, ProgressLine& progress) {
  std::vector<std::uint8_t> buffer(longest_item);
  std::vector<std::uint8_t> item;
  for (aivf::Bytes rest; !(rest = input.read(buffer)).empty();) {
    progress.advance(rest.size());
    while (!rest.empty()) {
      const auto newline = by_line ? std::ranges::find(rest, '\n') : rest.end();
      const bool ends_item = newline != rest.end();
      const std::size_t size = newline - rest.begin() + (ends_item ? 1 : 0);
      item.insert(item.end(), rest.data(),
                  rest.data() + std::min(size, longest_item - item.size()));
      rest = rest.subspan(size);
      if (!ends_item) continue;
      trainer.add(item);
      item.clear();
    }
  }
  if (!by_line || !item.empty()) trainer.add(item);
}

std::string id_of(const aivf::Dictionary& dictionary) {
  return fmt::format("{:08x}", dictionary.id());
}

std::string forecast(const aivf::DictionaryInfo& info) {
  const auto mean = [&](std::uint64_t bytes) {
    return static_cast<double>(bytes) /
           static_cast<double>(std::max<std::uint64_t>(info.held_back_items, 1));
  };
  return fmt::format(
      "{:.0f} -> {:.0f} bytes an item ({:.0f} without the dictionary), on {} held back",
      mean(info.held_back_bytes), mean(info.bytes_with), mean(info.bytes_without),
      info.held_back_items);
}

}  // namespace

int run_train(const Options& options, Console& console) {
  constexpr std::uint64_t ample_samples = 100;
  aivf::Trainer trainer = make_trainer(options.train, console);
  // A dictionary has many sources, and takes the attributes of none.
  const Input no_source("/dev/null");
  const std::string& path = options.output.value();
  FileStatus replaced{};
  const bool replaces = path != "-" && stat(path.c_str(), &replaced) == 0;
  Output output(path, no_source, options.force);
  if (!options.force && output.is_terminal())
    throw FileError(output.name(), "a dictionary is not written to a terminal; use -o PATH");

  std::optional<aivf::Dictionary> dictionary;
  {
    ProgressLine progress(console, output.name(), 0, true);
    const int status = for_each_file(options, console, [&](Input& input, unsigned) {
      if (replaces && input.status().st_dev == replaced.st_dev &&
          input.status().st_ino == replaced.st_ino) {
        throw FileError(input.name(), "is both a sample and the output");
      }
      add_items(trainer, input, options.lines, progress);
    });
    if (status != exit_success) return status;
    try {
      dictionary = trainer.finish();
    } catch (const aivf::Error& error) {
      const bool is_one_item = options.inputs.size() == 1 && !options.recursive && !options.lines;
      throw FileError(
          output.name(),
          error.what() + std::string(is_one_item ? "; --lines makes each line an item" : ""));
    }
  }
  output.write(dictionary->save());
  output.end_content();
  if (!output.inherit_attributes(no_source))
    console.warning(output.name() + ": cannot set the mode");
  // Nothing that is compressed with it can be read without it.
  output.commit(true);

  const aivf::DictionaryInfo info = dictionary->info();
  console.warning(fmt::format("{}: dictionary {} of {} from {} samples; expect {}", output.name(),
                              id_of(*dictionary), human_size(info.size), info.samples,
                              forecast(info)));
  if (info.samples < ample_samples)
    console.warning(
        "so few samples teach little and make that a rough guess; give a thousand if you can");
  return exit_success;
}

std::string describe_dictionary(const std::string& name, const aivf::Dictionary& dictionary) {
  const aivf::DictionaryInfo info = dictionary.info();
  return fmt::format(
      "{}\n"
      "  dictionary  {}, version {}, {} bytes\n"
      "  content     {} phrases, from {} samples\n"
      "  code        {} states, {} trees, {} solver\n"
      "  length      {:.9f} symbols a codeword expected (upper bound {:.9f})\n"
      "  expect      {}\n",
      printable(name), id_of(dictionary), info.format_version, info.size, info.phrases,
      info.samples, info.states, info.trees, name_of(info.solver), info.expected_length,
      info.upper_bound, forecast(info));
}

std::string describe_dictionary_as_json(const std::string& name,
                                        const aivf::Dictionary& dictionary) {
  const aivf::DictionaryInfo info = dictionary.info();
  const nlohmann::ordered_json object = {{"file", valid_utf8(name)},
                                         {"dictionary", id_of(dictionary)},
                                         {"format_version", info.format_version},
                                         {"size", info.size},
                                         {"phrases", info.phrases},
                                         {"states", info.states},
                                         {"trees", info.trees},
                                         {"solver", name_of(info.solver)},
                                         {"expected_length", info.expected_length},
                                         {"upper_bound", info.upper_bound},
                                         {"samples", info.samples},
                                         {"held_back_items", info.held_back_items},
                                         {"held_back_bytes", info.held_back_bytes},
                                         {"bytes_with", info.bytes_with},
                                         {"bytes_without", info.bytes_without}};
  return object.dump(-1, ' ', /*ensure_ascii=*/true);
}

}  // namespace aivfz
