#include "commands/dictionary_file.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "cli/failure.hpp"

namespace aivfz {

bool is_dictionary(Input& input) {
  constexpr std::array<std::uint8_t, 4> magic{0x8a, 'A', 'V', 'D'};
  return std::ranges::equal(input.peek(magic.size()), magic);
}

aivf::Dictionary read_dictionary(Input& input) {
  // Far above any dictionary, so that a file that was named by mistake is not read whole.
  constexpr std::size_t most_size = std::size_t{64} << 20;
  std::vector<std::uint8_t> saved;
  std::vector<std::uint8_t> buffer(1 << 16);
  for (aivf::Bytes piece; saved.size() < most_size && !(piece = input.read(buffer)).empty();)
    saved.insert(saved.end(), piece.begin(), piece.end());
  try {
    return aivf::Dictionary::load(saved);
  } catch (const aivf::Error& error) {
    throw FileError(input.name(), error.what());
  }
}

}  // namespace aivfz
