#include "stream/checksum.hpp"

#ifdef AIVF_HAVE_XXH_DISPATCH
// Replaces the calls below with ones that pick the vector width at run time.
#include <xxh_x86dispatch.h>
#else
#include <xxhash.h>
#endif

namespace aivf::detail {

std::uint64_t checksum(Bytes bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

}  // namespace aivf::detail
