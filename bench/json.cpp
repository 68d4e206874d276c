#include <nlohmann/json.hpp>

#include "table.hpp"

namespace bench {
namespace {

using Json = nlohmann::ordered_json;

Json object_of(const Line& line) {
  auto object = Json::object();
  for (const auto& cell : line) {
    auto& member = object[cell.key];
    if (const auto* words = std::get_if<std::string>(&cell.value)) member = *words;
    if (const auto* count = std::get_if<std::size_t>(&cell.value)) member = *count;
    if (const auto* measure = std::get_if<double>(&cell.value)) member = *measure;
  }
  return object;
}

}  // namespace

std::string to_json(const Line& facts, const std::vector<Table>& tables) {
  auto document = object_of(facts);
  for (const auto& table : tables) {
    auto object = object_of(table.facts);
    object["rows"] = Json::array();
    for (const auto& line : table.lines) object["rows"].push_back(object_of(line));
    document[table.section].push_back(object);
  }
  return document.dump(1) + "\n";
}

}  // namespace bench
