// What the command line of aivfz design asks for.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "aivf/design.hpp"
#include "cli/console.hpp"

namespace aivfz {

struct DesignRequest {
  enum class Format { text, json, dot, help };

  std::optional<std::string> file;  ///< Or else the weights.
  std::vector<std::string> weights;
  aivf::DesignOptions options;
  bool either_shape = false;  ///< --shape auto.
  Format format = Format::text;
  Verbosity verbosity = Verbosity::normal;
};

/// Throws UsageError.
DesignRequest parse_design_request(int argc, char** argv);

std::string_view design_help_text();

}  // namespace aivfz
