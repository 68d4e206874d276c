#include "commands/describe.hpp"

#include <fmt/core.h>

#include "cli/text.hpp"
#include "cli/values.hpp"

namespace aivfz {
namespace {

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string share(std::uint64_t part, std::uint64_t whole) {
  if (whole == 0) return "";
  return fmt::format(" ({:.2f}%)", 100.0 * static_cast<double>(part) / static_cast<double>(whole));
}

std::string size_change(std::uint64_t before, std::uint64_t after) {
  return fmt::format("{} -> {} bytes{}", before, after, after < before ? share(after, before) : "");
}

}  // namespace

std::string describe_sizes(const std::string& name, std::uint64_t before, std::uint64_t after) {
  return name + ": " + size_change(before, after);
}

std::string describe_design(const aivf::DesignReport& report) {
  return fmt::format(
      "design: {}, {}, {}, expected length {:.10f} (upper bound {:.10f}), {} solver, {}",
      name_of(report.shape), counted(report.symbols, "symbol"), counted(report.trees, "tree"),
      report.expected_length, report.upper_bound, name_of(report.solver),
      counted(report.oracle_calls, "oracle call") +
          (report.cuts > 0 ? ", " + counted(report.cuts, "cut") : ""));
}

CodedBytes coded_bytes_of(const aivf::StreamInfo& info) {
  CodedBytes coded;
  for (const aivf::CodeInfo& code : info.codes) {
    coded.all += code.codeword_bytes;
    if (code.stored_splits) coded.optimal += code.codeword_bytes;
  }
  return coded;
}

std::vector<std::string> describe_choices(const aivf::StreamInfo& info) {
  std::vector<std::string> lines;
  lines.reserve(info.models.size() + info.codes.size() + 1);
  for (const aivf::ModelInfo& model : info.models) {
    lines.push_back(fmt::format("  model       {}: {}, {}", model.name,
                                counted(model.parts, "part"),
                                size_change(model.content_bytes, model.compressed_bytes)));
  }
  for (const aivf::CodeInfo& code : info.codes) {
    lines.push_back(
        fmt::format("  codes       {}, {} bits, {} trees: {} in {}, up to {}{} and {}",
                    name_of(code.shape), code.bits, code.stored_splits ? "stored" : "derived",
                    counted(code.count, "code"), counted(code.definition_bytes, "byte"),
                    code.most_states > 1 ? counted(code.most_states, "state") + ", " : "",
                    counted(code.most_symbols, "symbol"), counted(code.most_trees, "tree")));
  }
  if (const CodedBytes coded = coded_bytes_of(info); coded.all > 0) {
    lines.push_back(fmt::format("  optimal     {} of {} coded bytes{} went through optimal trees",
                                coded.optimal, coded.all, share(coded.optimal, coded.all)));
  }
  return lines;
}

std::string describe_tree(const aivf::TreeNode& node, unsigned depth) {
  std::string text = fmt::format("{:>10} -> {:>9}  {:{}}{}\n", node.content_bytes,
                                 node.compressed_bytes, "", 2 * depth, node.name);
  for (const aivf::TreeNode& child : node.children) text += describe_tree(child, depth + 1);
  return text;
}

std::string describe_stream(const std::string& name, const aivf::StreamInfo& info) {
  std::string text = fmt::format(
      "{}\n"
      "  format      version {}, {}, {}, {}\n"
      "  content     {} bytes\n"
      "  compressed  {} bytes{}\n"
      "  headers     {} bytes\n",
      printable(name), info.format_version, counted(info.streams, "stream"),
      counted(info.blocks, "block"), info.checksum ? "checksummed" : "no content checksum",
      info.content_bytes, info.compressed_bytes, share(info.compressed_bytes, info.content_bytes),
      info.header_bytes);
  for (const std::string& line : describe_choices(info)) text += line + '\n';
  return text;
}

}  // namespace aivfz
