// Reports on streams and designs, for -v and info.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "aivf/stream.hpp"

namespace aivfz {

std::string describe_sizes(const std::string& name, std::uint64_t before, std::uint64_t after);
std::string describe_design(const aivf::DesignReport& report);
struct CodedBytes {
  std::uint64_t all = 0;  ///< The bytes of codewords, without headers, raw bits and stored parts.
  std::uint64_t optimal = 0;  ///< Those of them whose trees a solver designed.
};
CodedBytes coded_bytes_of(const aivf::StreamInfo& info);

/// An indented line for each model and each kind of code, and one for the share of optimal trees.
std::vector<std::string> describe_choices(const aivf::StreamInfo& info);

/// What info prints for one file.
std::string describe_stream(const std::string& name, const aivf::StreamInfo& info);
/// A line for the node, and indented ones for all below it.
std::string describe_tree(const aivf::TreeNode& node, unsigned depth = 0);
/// As a JSON object on one line. `blocks` are there for --tree.
std::string describe_stream_as_json(const std::string& name, const aivf::StreamInfo& info,
                                    const std::optional<std::vector<aivf::TreeNode>>& blocks);

}  // namespace aivfz
