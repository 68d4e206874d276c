// A saved dictionary: "The dictionary file" in docs/format-dictionaries.md.
#pragma once

#include "aivf/dictionary.hpp"
#include "code/code.hpp"
#include "dictionary/vocabulary.hpp"

namespace aivf::detail {

struct DictionaryFile {
  DictionaryInfo info;
  Vocabulary vocabulary;
  Code code;
  std::uint64_t hash = 0;
};

/// What the file holds as an ordinary stream: the phrases' sizes, and their text.
std::array<ByteVector, 2> phrase_columns(const Phrases& phrases);

/// `packed_phrases` are the streams of phrase_columns(). Of `info`, it takes only what the rest of
/// the file does not tell.
ByteVector write_dictionary_file(const DictionaryInfo& info, const Vocabulary& vocabulary,
                                 const Code& code, Bytes packed_phrases);

/// Whatever this returns can encode any item, and is safe to decode with.
DictionaryFile read_dictionary_file(Bytes saved);

}  // namespace aivf::detail
