#include "dictionary/item_decoder.hpp"

#include <cstdio>
#include <string>

#include "container/checksum.hpp"
#include "dictionary/loaded.hpp"

namespace aivf::detail {
namespace {

/// Phrases and matches are copied in whole steps, so they may write so much past their ends.
constexpr std::size_t copy_step = Phrases::padding;
constexpr std::size_t content_slack = max_phrase_size + copy_step;

std::string name_of(std::uint32_t id) {
  std::array<char, 9> digits{};
  std::snprintf(digits.data(), digits.size(), "%08x", id);
  return digits.data();
}

[[noreturn, gnu::cold]] void throw_wrong_dictionary(const std::optional<Dictionary>& given,
                                                    std::uint32_t wanted) {
  throw Error(ErrorKind::wrong_dictionary,
              "the stream needs dictionary " + name_of(wanted) + ", but " +
                  (given ? "the one given is " + name_of(given->id()) : "none was given"));
}

void copy_match(std::uint8_t* to, std::size_t distance, std::size_t size) {
  const std::uint8_t* from = to - distance;
  std::memmove(to, from, copy_step);
  // A short distance doubles with each copy, until it is a whole step.
  for (std::size_t done = std::min(distance, copy_step); done < size;
       done += std::min(distance, copy_step)) {
    if (distance < copy_step) distance *= 2;
    std::memmove(to + done, to + done - distance, copy_step);
  }
}

/// Carries out symbols until the content is complete. A word may be read at any bit of `raw`.
void expand(const LoadedDictionary& dictionary, std::span<const Bytes> lanes, Bytes raw,
            MutableBytes content) {
  if (content.empty()) return;
  const LoadedDictionary::Action* const actions = dictionary.actions.data();
  const std::uint32_t* const places = dictionary.places.data();
  const std::uint8_t* const text = dictionary.vocabulary.phrases.text();
  std::uint8_t* to = content.data();
  std::uint8_t* const end = to + content.size();
  const std::size_t raw_bits = 8 * raw.size();
  std::size_t bit = 0;
  std::size_t distance = 1;
  for (const Bytes symbols : lanes) {
    for (const std::uint8_t symbol : symbols) {
      const LoadedDictionary::Action& action = actions[symbol];
      const std::size_t value =
          action.first + (load<std::uint32_t>(raw.data() + bit / 8) >> bit % 8 & action.mask);
      bit += action.raw_bits;
      if (bit > raw_bits) throw_corrupt("an item's raw bits end too soon");
      if (action.kind == TokenKind::phrase) [[likely]] {
        const Bytes phrase = Phrases::at(text, places[value]);
        std::memcpy(to, phrase.data(), copy_step);
        if (phrase.size() > copy_step) [[unlikely]] {
          for (std::size_t i = copy_step; i < phrase.size(); i += copy_step)
            std::memcpy(to + i, phrase.data() + i, copy_step);
        }
        to += phrase.size();
      } else if (action.kind == TokenKind::distance) {
        distance = value + 1;
      } else {
        if (distance > static_cast<std::size_t>(to - content.data()) ||
            value >= static_cast<std::size_t>(end - to)) {
          throw_corrupt("a match reaches outside its item");
        }
        copy_match(to, distance, value + 1);
        to += value + 1;
      }
      if (to >= end) [[unlikely]] {
        if (to > end) throw_corrupt("a phrase reaches outside its item");
        return;
      }
    }
  }
  throw_corrupt("an item's codewords end too soon");
}

}  // namespace

Bytes ItemDecoder::decode(Isa isa, const std::optional<Dictionary>& dictionary,
                          const ItemHead& head, const std::uint8_t* body) {
  if (!dictionary || dictionary->id() != head.dictionary_id)
    throw_wrong_dictionary(dictionary, head.dictionary_id);
  const LoadedDictionary& loaded = LoadedDictionary::of(*dictionary);
  const unsigned lanes = lanes_for(head.codewords);
  if (head.raw_bytes < lanes - 1) throw_corrupt("an item's raw bits end too soon");
  const Bytes codewords(body, head.codewords);
  const std::uint8_t* const first_trees = body + head.codewords;
  const Bytes raw = Bytes(first_trees, head.raw_bytes).subspan(lanes - 1);

  const std::size_t content_room = head.content_size + content_slack;
  const std::size_t raw_room = raw.size() + sizeof(std::uint32_t);
  std::uint8_t* const memory = memory_.reserve(
      content_room + raw_room + loaded.words.room_for(head.codewords), Usage::sparse);
  const MutableBytes content(memory, head.content_size);
  std::uint8_t* const padded_raw = memory + content_room;
  copy_bytes(padded_raw, raw);
  run_with(std::min(isa, Isa::avx2), [&] {
    std::array<Bytes, max_lanes> symbols;
    const auto keep = [&](const auto& read) { std::ranges::copy(read, symbols.begin()); };
    std::uint8_t* const room = padded_raw + raw_room;
    if (lanes == 1) keep(loaded.words.read<1>(codewords, first_trees, room));
    if (lanes == 2) keep(loaded.words.read<2>(codewords, first_trees, room));
    if (lanes == max_lanes) keep(loaded.words.read<max_lanes>(codewords, first_trees, room));
    expand(loaded, symbols, {padded_raw, raw.size()}, content);
  });
  if (head.checksum && *head.checksum != static_cast<std::uint32_t>(checksum(content, loaded.hash)))
    throw_corrupt("an item fails its checksum");
  return content;
}

}  // namespace aivf::detail
