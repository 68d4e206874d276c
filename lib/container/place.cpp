#include "container/place.hpp"

#include <string>

namespace aivf::detail {

void throw_at(const Place& place, const Error& error) {
  const std::string block = place.block ? "block " + std::to_string(*place.block) + ", " : "";
  throw Error(error.kind(), error.what() + (" (" + block) + "at byte " +
                                std::to_string(place.input_offset) + " of the input and " +
                                std::to_string(place.content_offset) + " of the content)");
}

}  // namespace aivf::detail
