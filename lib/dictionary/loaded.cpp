#include "dictionary/loaded.hpp"

#include "base/bits.hpp"

namespace aivf {
namespace detail {

LoadedDictionary::LoadedDictionary(Bytes bytes)
    : DictionaryFile(read_dictionary_file(bytes)),
      saved(bytes.begin(), bytes.end()),
      words(code),
      places(vocabulary.phrases.places(), vocabulary.phrases.places() + vocabulary.phrases.size()) {
  for_each_meaning(vocabulary.meanings, [&](unsigned symbol, Meaning meaning, std::uint32_t first) {
    actions[symbol] = {first, static_cast<std::uint16_t>(low_mask(meaning.raw_bits)),
                       meaning.raw_bits, meaning.kind};
  });
  actions[escape_symbol].first = static_cast<std::uint32_t>(places.size());
  places.push_back(0);
}

}  // namespace detail

Dictionary::Dictionary(std::shared_ptr<const detail::LoadedDictionary> loaded)
    : loaded_(std::move(loaded)) {}

Dictionary Dictionary::load(Bytes saved) {
  return Dictionary(std::make_shared<const detail::LoadedDictionary>(saved));
}

std::vector<std::uint8_t> Dictionary::save() const { return loaded_->saved; }

std::uint32_t Dictionary::id() const noexcept { return loaded_->id(); }

DictionaryInfo Dictionary::info() const { return loaded_->info; }

}  // namespace aivf
