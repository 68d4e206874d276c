#include "train/phrase_groups.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace aivf::detail {
namespace {

/// Of a byte before or after the phrase, or of its own first or last one: 256 values each, and one
/// for a neighbour that is no phrase.
constexpr std::size_t values = 257;
constexpr std::size_t features = 4 * values;

struct Seen {
  std::uint16_t feature;
  float count;
};
using Profile = std::vector<Seen>;

std::vector<Profile> profiles_of(const Phrases& phrases, const std::vector<Token>& tokens) {
  std::vector<Profile> profiles(phrases.size());
  const auto see = [&](Token phrase, std::size_t feature, float count) {
    Profile& profile = profiles[phrase];
    const auto known = std::ranges::find(profile, feature, &Seen::feature);
    if (known == profile.end())
      return profile.push_back({static_cast<std::uint16_t>(feature), count});
    known->count += count;
  };
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    const Token before = tokens[i - 1];
    const Token after = tokens[i];
    if (after < token_values) see(after, before < token_values ? phrases[before].back() : 256, 1);
    if (before < token_values)
      see(before, values + (after < token_values ? phrases[after][0] : 256), 1);
  }
  // Its own ends speak for a phrase that was seen too seldom.
  for (Token phrase = 0; phrase < phrases.size(); ++phrase) {
    see(phrase, 2 * values + phrases[phrase].front(), 1);
    see(phrase, 3 * values + phrases[phrase].back(), 1);
  }
  return profiles;
}

}  // namespace

// As k-means does, with one more group at a time: every other phrase of the dearest one.
std::vector<std::vector<Token>> group_phrases(const Phrases& phrases,
                                              const std::vector<Token>& tokens,
                                              const std::vector<Token>& members, unsigned groups) {
  constexpr unsigned rounds = 5;
  const std::vector<Profile> profiles = profiles_of(phrases, tokens);
  std::vector<std::vector<Token>> lists{members};
  for (std::size_t dearest = 0; lists.size() < groups;) {
    const std::vector<Token> whole = std::exchange(lists[dearest], {});
    lists.emplace_back();
    for (std::size_t i = 0; i < whole.size(); ++i)
      (i % 2 == 0 ? lists[dearest] : lists.back()).push_back(whole[i]);
    std::vector<float> costs;
    for (unsigned round = 0; round < rounds; ++round) {
      std::vector<float> prices(features * groups);
      for (std::size_t group = 0; group < lists.size(); ++group) {
        std::vector<float> counts(features, 0.25F);
        for (const Token phrase : std::exchange(lists[group], {})) {
          for (const Seen& seen : profiles[phrase]) counts[seen.feature] += seen.count;
        }
        const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
        for (std::size_t feature = 0; feature < features; ++feature)
          prices[feature * groups + group] = bits_of(counts[feature], total);
      }
      costs.assign(lists.size(), 0);
      std::vector<float> bits;
      for (const Token phrase : members) {
        bits.assign(lists.size(), 0);
        for (const Seen& seen : profiles[phrase]) {
          for (std::size_t group = 0; group < bits.size(); ++group)
            bits[group] += seen.count * prices[seen.feature * groups + group];
        }
        const std::size_t best = std::ranges::min_element(bits) - bits.begin();
        lists[best].push_back(phrase);
        costs[best] += bits[best];
      }
    }
    dearest = std::ranges::max_element(costs) - costs.begin();
  }
  return lists;
}

}  // namespace aivf::detail
