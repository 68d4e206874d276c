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
  const auto see = [&](Token phrase, std::size_t feature) {
    Profile& profile = profiles[phrase];
    const auto known = std::ranges::find(profile, feature, &Seen::feature);
    if (known == profile.end()) return profile.push_back({static_cast<std::uint16_t>(feature), 1});
    ++known->count;
  };
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    const Token before = tokens[i - 1];
    const Token after = tokens[i];
    if (after < token_values) see(after, before < token_values ? phrases[before].back() : 256);
    if (before < token_values)
      see(before, values + (after < token_values ? phrases[after][0] : 256));
  }
  // Its own ends speak for a phrase that was seen too seldom.
  for (Token phrase = 0; phrase < phrases.size(); ++phrase) {
    if (phrases[phrase].empty()) continue;
    see(phrase, 2 * values + phrases[phrase].front());
    see(phrase, 3 * values + phrases[phrase].back());
  }
  return profiles;
}

/// The bits of each feature, in each group side by side.
std::vector<float> prices_in(const Groups& groups, const std::vector<Profile>& profiles) {
  constexpr float unseen = 0.25F;
  std::vector<float> prices(features * groups.size());
  for (std::size_t group = 0; group < groups.size(); ++group) {
    std::vector<float> counts(features, unseen);
    for (const Token phrase : groups[group]) {
      for (const Seen& seen : profiles[phrase]) counts[seen.feature] += seen.count;
    }
    const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
    for (std::size_t feature = 0; feature < features; ++feature)
      prices[feature * groups.size() + group] = bits_of(counts[feature], total);
  }
  return prices;
}

/// Moves each phrase to the group in which it is cheapest, and returns the dearest group.
std::size_t regroup(const std::vector<Profile>& profiles, const std::vector<Token>& members,
                    Groups& groups) {
  const std::vector<float> prices = prices_in(groups, profiles);
  for (std::vector<Token>& group : groups) group.clear();
  std::vector<float> costs(groups.size());
  std::vector<float> bits;
  for (const Token phrase : members) {
    bits.assign(groups.size(), 0);
    for (const Seen& seen : profiles[phrase]) {
      for (std::size_t group = 0; group < bits.size(); ++group)
        bits[group] += seen.count * prices[seen.feature * bits.size() + group];
    }
    const std::size_t best = std::ranges::min_element(bits) - bits.begin();
    groups[best].push_back(phrase);
    costs[best] += bits[best];
  }
  return std::ranges::max_element(costs) - costs.begin();
}

}  // namespace

// As k-means does, with one more group at a time: every other phrase of the dearest one.
Groups group_phrases(const Phrases& phrases, const std::vector<Token>& tokens,
                     const std::vector<Token>& members, unsigned count) {
  constexpr unsigned rounds = 5;
  const std::vector<Profile> profiles = profiles_of(phrases, tokens);
  Groups groups{members};
  for (std::size_t dearest = 0; groups.size() < count;) {
    const std::vector<Token> whole = std::exchange(groups[dearest], {});
    groups.emplace_back();
    for (std::size_t i = 0; i < whole.size(); ++i)
      (i % 2 == 0 ? groups[dearest] : groups.back()).push_back(whole[i]);
    for (unsigned round = 0; round < rounds; ++round) dearest = regroup(profiles, members, groups);
  }
  return groups;
}

}  // namespace aivf::detail
