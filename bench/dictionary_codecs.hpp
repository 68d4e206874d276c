// aivfz and zstd with trained dictionaries.
#pragma once

#include "codec.hpp"

namespace bench {

/// Joined, as zstd's trainer takes them. None is empty.
struct Items {
  Buffer text;
  std::vector<std::size_t> sizes;

  void add(Bytes item) {
    text.insert(text.end(), item.begin(), item.end());
    sizes.push_back(item.size());
  }
};

/// The same dictionary, but with proportional trees in the place of the optimal ones.
aivf::Dictionary with_proportional_trees(const aivf::Dictionary& dictionary);
std::unique_ptr<Codec> make_aivfz(const aivf::Dictionary& dictionary, bool checksum);

/// As `zstd --train` makes it. Empty if the trainer refuses the items.
Buffer train_zstd(const Items& items, std::size_t size);
/// At level 3.
std::unique_ptr<Codec> make_zstd_with(const Buffer& dictionary, bool checksum);

}  // namespace bench
