#include "aivf/common.hpp"

namespace aivf {

const char* version() noexcept { return AIVF_VERSION; }

}  // namespace aivf
