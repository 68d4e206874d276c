// The paper's problem solved from its definitions alone: every tree that (p1)-(p3) allow, every
// code made of them, and each code's stationary distribution. It uses nothing of the library.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace aivf::test {

/// The best expected length as a fraction, or "infeasible". `types` is the set P.
std::string brute_force_optimum(const std::vector<std::uint64_t>& falling, unsigned size,
                                const std::vector<unsigned>& types);

}  // namespace aivf::test
