#include "train/phrase_learner.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace aivf::detail {
namespace {

constexpr std::size_t byte_values = 256;
/// A symbol stands for a power of two of phrases, so up to half the numbers go to empty ones.
constexpr std::size_t most_phrases = max_phrases / 2;

struct Candidate {
  std::uint32_t first = 0;  ///< A phrase, and one that is joined to it unless it is `alone`.
  std::uint32_t second = 0;
  float merit = 0;  ///< The bits that it saves in the samples, for each that it takes in the file.
};
constexpr std::uint32_t alone = UINT32_MAX;

/// About what a phrase takes in a dictionary's file.
float stored_bits(std::size_t size) { return 22 + 2 * as_float(size); }

float merit_of(std::uint32_t count, float bits_each, std::size_t size) {
  // One token less saves time too. The first sight of a phrase says nothing of new items.
  constexpr float time_bits = 1;
  return as_float(count - 1) * (bits_each + time_bits) / stored_bits(size);
}

class Round {
 public:
  Round(const Phrases& phrases, Items items)
      : phrases_(phrases),
        finder_(phrases),
        tokens_(parse_items(finder_, items)),
        counts_(count_tokens(tokens_)),
        total_(static_cast<double>(tokens_.size())) {}

  void offer_present(std::vector<Candidate>& candidates) const {
    for (std::uint32_t number = byte_values; number < phrases_.size(); ++number) {
      const std::uint32_t count = counts_[number];
      if (count < 2) continue;
      float bits = -bits_of(count, total_);
      for_each_part(finder_, phrases_[number],
                    [&](std::size_t part) { bits += bits_of(counts_[part] + count, total_); });
      candidates.push_back({number, alone, merit_of(count, bits, phrases_[number].size())});
    }
  }

  void offer_pairs(std::vector<Candidate>& candidates) const {
    // The followers of each phrase are gathered, and then counted.
    std::vector<std::uint32_t> ends(phrases_.size() + 1);
    std::exclusive_scan(counts_.data(), counts_.data() + ends.size(), ends.begin(), 0U);
    std::vector<Token> followers(ends.back());
    for (std::size_t i = 0; i + 1 < tokens_.size(); ++i) {
      if (tokens_[i] < token_values) followers[ends[tokens_[i]]++] = tokens_[i + 1];
    }
    std::vector<std::uint32_t> together(counts_.size());
    for (std::uint32_t first = 0; first < phrases_.size(); ++first) {
      const auto seconds = std::span(followers).first(ends[first]).last(counts_[first]);
      for (const Token second : seconds) ++together[second];
      for (const Token second : seconds) {
        const std::uint32_t count = std::exchange(together[second], 0);
        if (count > 1 && second < token_values) offer_pair(first, second, count, candidates);
      }
    }
  }

 private:
  void offer_pair(Token first, Token second, std::uint32_t count,
                  std::vector<Candidate>& candidates) const {
    // Digits and hashes are frequent in pairs too, but states code them better. So a pair must gain
    // much, or its longer phrase must tell more of the shorter than which kind of bytes it has.
    constexpr float ample_bits = 4;
    constexpr float bits_a_byte = 2.5F;
    // A pair may be the start of something longer, so it has the benefit of the doubt.
    constexpr float hope = 1.5F;
    const auto foretells = [&](Token longer, Token shorter) {
      const std::size_t size = phrases_[shorter].size();
      return phrases_[longer].size() >= size &&
             bits_of(count, counts_[longer]) <= bits_a_byte * as_float(size);
    };
    const float bits = bits_of(counts_[first], total_) - bits_of(count, counts_[second]);
    const std::size_t size = phrases_[first].size() + phrases_[second].size();
    if (size <= max_phrase_size &&
        (bits > ample_bits || foretells(first, second) || foretells(second, first)))
      candidates.push_back({first, second, hope * merit_of(count, bits, size)});
  }

  const Phrases& phrases_;
  PhraseFinder finder_;
  std::vector<Token> tokens_;
  std::vector<std::uint32_t> counts_;
  double total_;
};

Phrases single_bytes() {
  Phrases phrases;
  for (unsigned value = 0; value < byte_values; ++value)
    phrases.add(std::array{static_cast<std::uint8_t>(value)});
  return phrases;
}

Phrases best_of(const Phrases& present, std::vector<Candidate>& candidates, float bits) {
  constexpr float least_merit = 0.2F;
  std::erase_if(candidates, [](const Candidate& each) { return each.merit < least_merit; });
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::merit);
  Phrases phrases = single_bytes();
  ByteVector text;
  for (const Candidate& candidate : candidates) {
    text.clear();
    append_bytes(text, present[candidate.first]);
    if (candidate.second != alone) append_bytes(text, present[candidate.second]);
    bits -= stored_bits(text.size());
    if (bits < 0 || phrases.size() == most_phrases) break;
    phrases.add(text);
  }
  return phrases;
}

}  // namespace

Phrases learn_phrases(Items items, std::size_t room, const Report& report) {
  constexpr unsigned rounds = 24;
  constexpr unsigned last_rounds = 2;
  Phrases phrases = single_bytes();
  for (unsigned number = 0; number < rounds; ++number) {
    report(static_cast<double>(number) / rounds);
    // Pairs overlap, so many of them will go unused. They get more room until the last rounds.
    const bool grows = number + last_rounds < rounds;
    std::vector<Candidate> candidates;
    {
      const Round round(phrases, items);
      round.offer_present(candidates);
      if (grows) round.offer_pairs(candidates);
    }
    phrases = best_of(phrases, candidates, (grows ? 12 : 8) * static_cast<float>(room));
  }
  return phrases;
}

}  // namespace aivf::detail
