#include <nlohmann/json.hpp>

#include "cli/text.hpp"
#include "cli/values.hpp"
#include "commands/describe.hpp"

namespace aivfz {
namespace {

using Json = nlohmann::ordered_json;

Json as_json(const std::vector<aivf::TreeNode>& nodes) {
  Json array = Json::array();
  for (const aivf::TreeNode& node : nodes) {
    array.push_back({{"name", node.name},
                     {"content_bytes", node.content_bytes},
                     {"compressed_bytes", node.compressed_bytes},
                     {"children", as_json(node.children)}});
  }
  return array;
}

}  // namespace

std::string describe_stream_as_json(const std::string& name, const aivf::StreamInfo& info,
                                    const std::optional<std::vector<aivf::TreeNode>>& blocks) {
  Json models = Json::array();
  for (const aivf::ModelInfo& model : info.models) {
    models.push_back({{"name", model.name},
                      {"parts", model.parts},
                      {"content_bytes", model.content_bytes},
                      {"compressed_bytes", model.compressed_bytes}});
  }
  Json codes = Json::array();
  for (const aivf::CodeInfo& code : info.codes) {
    codes.push_back({{"shape", name_of(code.shape)},
                     {"bits", code.bits},
                     {"stored_trees", code.stored_splits},
                     {"count", code.count},
                     {"most_symbols", code.most_symbols},
                     {"most_trees", code.most_trees},
                     {"definition_bytes", code.definition_bytes},
                     {"most_states", code.most_states},
                     {"codeword_bytes", code.codeword_bytes}});
  }
  const CodedBytes coded = coded_bytes_of(info);
  Json object = {{"file", valid_utf8(name)},
                 {"format_version", info.format_version},
                 {"checksum", info.checksum},
                 {"streams", info.streams},
                 {"blocks", info.blocks},
                 {"content_bytes", info.content_bytes},
                 {"compressed_bytes", info.compressed_bytes},
                 {"header_bytes", info.header_bytes},
                 {"coded_bytes", coded.all},
                 {"optimal_bytes", coded.optimal},
                 {"models", models},
                 {"codes", codes}};
  if (blocks) object["tree"] = as_json(*blocks);
  return object.dump(-1, ' ', /*ensure_ascii=*/true);
}

}  // namespace aivfz
