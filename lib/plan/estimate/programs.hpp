// Recognises machine code.
#pragma once

#include <optional>

#include "plan/estimate/sample.hpp"
#include "transform/branches/branches.hpp"

namespace aivf::detail {

/// The machine whose commonest instructions fill the sample, if there is one.
std::optional<Machine> guess_machine(const Sample& sample);

/// Whether absolute addresses repeat more than relative ones in the sample's stretch. They do not
/// in an object file that is yet to be linked, or in data that only looks like code.
bool branches_pay(const Sample& sample, Machine machine);

}  // namespace aivf::detail
