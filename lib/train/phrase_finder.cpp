#include "train/phrase_finder.hpp"

#include <algorithm>

namespace aivf::detail {

PhraseFinder::PhraseFinder(const Phrases& phrases)
    : text_(phrases.text()),
      places_(phrases.places()),
      count_(phrases.size()),
      begins_longer_(std::size_t{1} << 16),
      shifts_(std::size_t{1} << group_bits) {
  struct Entry {
    std::uint64_t key;
    Node node;
  };
  std::vector<std::uint16_t> sorted;
  for (std::size_t number = 0; number < phrases.size(); ++number) {
    if (phrases[number].size() == 1)
      of_byte_[phrases[number][0]] = static_cast<std::uint16_t>(number);
    if (!phrases[number].empty()) sorted.push_back(static_cast<std::uint16_t>(number));
  }
  std::ranges::stable_sort(sorted, [&](std::size_t a, std::size_t b) {
    return std::ranges::lexicographical_compare(phrases[a], phrases[b]);
  });

  // In this order a phrase comes after those that it begins with, and shares nodes with the last.
  std::vector<Entry> entries;
  std::vector<std::uint16_t> prefixes;
  for (const std::uint16_t number : sorted) {
    const Bytes phrase = phrases[number];
    const Bytes last = prefixes.empty() ? Bytes{} : phrases[prefixes.back()];
    const std::size_t shared = std::ranges::mismatch(phrase, last).in1 - phrase.begin();
    while (!prefixes.empty() && phrases[prefixes.back()].size() > shared) prefixes.pop_back();
    prefixes.push_back(number);
    if (phrase.size() > 1) begins_longer_[load<std::uint16_t>(phrase.data())] = true;
    std::uint64_t seed = 0;
    for (std::size_t depth = 0; depth < phrase.size() && phrase.size() > 1; depth += edge) {
      const auto bytes = static_cast<unsigned>(std::min<std::size_t>(edge, phrase.size() - depth));
      const std::uint64_t key = key_of(seed, word_at(&phrase[depth]) >> 8 * (edge - bytes), bytes);
      seed = seed_after(key);
      if (depth + bytes <= shared) continue;
      const auto too_long = std::ranges::partition_point(
          prefixes, [&](std::size_t prefix) { return phrases[prefix].size() <= depth + bytes; });
      entries.push_back({key, node_of(too_long[-1], bytes)});
    }
  }

  // The largest groups are placed first, while there is room. A node that finds none is left out.
  constexpr std::size_t most_places = std::size_t{1} << 18;
  constexpr std::size_t most_tries = std::size_t{1} << 10;
  nodes_.assign(std::min(std::bit_ceil(entries.size() * 5 / 4 + most_tries), most_places), 0);
  place_mask_ = static_cast<std::uint32_t>(nodes_.size() - 1);
  std::vector<std::uint32_t> sizes(shifts_.size());
  for (const Entry& entry : entries) ++sizes[group_of(entry.key)];
  std::ranges::stable_sort(entries, std::greater(), [&](const Entry& entry) {
    return std::uint64_t{sizes[group_of(entry.key)]} << group_bits | group_of(entry.key);
  });
  std::vector<bool> taken(nodes_.size());
  for (std::span<const Entry> rest = entries; !rest.empty();) {
    const std::span<const Entry> group = rest.first(sizes[group_of(rest[0].key)]);
    rest = rest.subspan(group.size());
    std::uint16_t& shift = shifts_[group_of(group[0].key)];
    const auto place = [&](const Entry& entry) {
      return (tag_of(entry.key) ^ shift) & place_mask_;
    };
    const auto is_taken = [&](const Entry& entry) -> bool { return taken[place(entry)]; };
    for (std::size_t tries = 0; tries < most_tries && std::ranges::any_of(group, is_taken); ++tries)
      shift += 40503;
    for (const Entry& entry : group) {
      if (is_taken(entry)) continue;
      taken[place(entry)] = true;
      nodes_[place(entry)] = entry.node ^ tag_of(entry.key);
    }
  }
}

}  // namespace aivf::detail
