#include "commands/commands.hpp"
#include "commands/describe.hpp"
#include "commands/dictionary_file.hpp"
#include "commands/each_file.hpp"
#include "commands/pump.hpp"
#include "commands/train.hpp"
#include "io/output.hpp"

namespace aivfz {
namespace {

aivf::StreamInfo inspect(const Options& options, Console& console, Pump& pump, Input& input,
                         std::optional<std::vector<aivf::TreeNode>>& blocks) {
  // As text, each block is shown as it comes, so that a damaged file shows what is sound.
  std::function<void(const aivf::TreeNode&)> on_block;
  if (options.tree && options.json) {
    on_block = [&all = blocks.emplace()](const aivf::TreeNode& block) { all.push_back(block); };
  } else if (options.tree) {
    on_block = [](const aivf::TreeNode& block) { print(describe_tree(block)); };
  }
  aivf::Inspector inspector(options.decompress, on_block);
  ProgressLine progress(console, input.name(), input.expected_size(), !options.tree);
  pump.copy(input, progress, [&](aivf::Bytes bytes) { inspector.push(bytes); });
  return inspector.finish();
}

std::string describe(const Options& options, Console& console, Pump& pump, Input& input) {
  const std::string& name = input.name();
  if (is_dictionary(input)) {
    const aivf::Dictionary dictionary = read_dictionary(input);
    return options.json ? describe_dictionary_as_json(name, dictionary)
                        : describe_dictionary(name, dictionary);
  }
  std::optional<std::vector<aivf::TreeNode>> blocks;
  const aivf::StreamInfo info = inspect(options, console, pump, input, blocks);
  return options.json ? describe_stream_as_json(name, info, blocks) : describe_stream(name, info);
}

}  // namespace

int run_info(const Options& options, Console& console) {
  Pump pump;
  // The array is printed last, so that messages about failed files cannot land inside it.
  std::string json_objects;
  const int status = for_each_file(options, console, [&](Input& input, unsigned) {
    const std::string text = describe(options, console, pump, input);
    if (!options.json) return print(text);
    json_objects += (json_objects.empty() ? "" : ",\n ") + text;
  });
  if (options.json) print("[" + json_objects + "]\n");
  return status;
}

}  // namespace aivfz
