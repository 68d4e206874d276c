// train, and what info says of a dictionary.
#pragma once

#include <string>

#include "aivf/dictionary.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"

namespace aivfz {

int run_train(const Options& options, Console& console);

std::string describe_dictionary(const std::string& name, const aivf::Dictionary& dictionary);
/// As a JSON object on one line.
std::string describe_dictionary_as_json(const std::string& name,
                                        const aivf::Dictionary& dictionary);

}  // namespace aivfz
