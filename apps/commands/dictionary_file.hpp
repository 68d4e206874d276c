// Dictionaries that are read from files.
#pragma once

#include "aivf/dictionary.hpp"
#include "io/input.hpp"

namespace aivfz {

bool is_dictionary(Input& input);
/// Throws FileError.
aivf::Dictionary read_dictionary(Input& input);

}  // namespace aivfz
