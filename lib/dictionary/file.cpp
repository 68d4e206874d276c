#include "dictionary/file.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <string>
#include <string_view>

#include "aivf/stream.hpp"
#include "code/definition.hpp"
#include "container/checksum.hpp"
#include "container/item_frame.hpp"

namespace aivf::detail {
namespace {

constexpr std::array<std::uint8_t, 4> magic{0x8a, 'A', 'V', 'D'};
constexpr unsigned length_size = 4;
constexpr unsigned hash_size = 8;
constexpr std::size_t front_size = magic.size() + 1 + length_size;
constexpr unsigned kind_shift = 5;
constexpr double length_unit = 0x1p-32;

/// The same fields are written and read.
template <class Info>
auto counts_of(Info& info) {
  return std::array{&info.samples, &info.held_back_items, &info.held_back_bytes, &info.bytes_with,
                    &info.bytes_without};
}

Bytes checked_fields(Bytes saved) {
  const std::size_t known = std::min(saved.size(), magic.size());
  if (!std::equal(saved.data(), saved.data() + known, magic.begin()))
    throw Error(ErrorKind::wrong_format, "not an aivfz dictionary");
  const auto expect = [&](std::uint64_t size) {
    if (saved.size() < size) throw Error(ErrorKind::truncated, "the dictionary is truncated");
  };
  expect(front_size);
  ByteReader reader(saved.subspan(magic.size()));
  const std::uint8_t version = reader.byte();
  if (version != dictionary_format_version) throw_unsupported("dictionary version", version);
  const std::uint64_t size = reader.integer(length_size);
  expect(front_size + size + hash_size);
  const Bytes fields = reader.take(size);
  if (reader.integer(hash_size) != checksum(saved.first(front_size + size)) ||
      reader.remaining() > 0) {
    throw Error(ErrorKind::corrupt, "the dictionary fails its checksum");
  }
  return fields;
}

DictionaryInfo read_notes(ByteReader& reader) {
  DictionaryInfo info;
  info.solver = reader.varint_in(0, 1) == 1 ? Solver::ellipsoid : Solver::iterative;
  for (double* length : {&info.expected_length, &info.upper_bound})
    *length = static_cast<double>(reader.varint()) * length_unit;
  for (std::uint64_t* count : counts_of(info)) *count = reader.varint();
  return info;
}

std::vector<Meaning> read_meanings(ByteReader& reader, std::size_t phrases) {
  std::vector<Meaning> meanings;
  std::array<std::size_t, token_kinds> values{};
  for (const std::uint8_t byte : reader.take(reader.byte())) {
    const Meaning meaning{static_cast<TokenKind>(byte >> kind_shift),
                          static_cast<std::uint8_t>(byte % (1U << kind_shift))};
    if (byte >> kind_shift >= token_kinds || meaning.raw_bits > max_symbol_raw_bits)
      throw_corrupt("a symbol has no meaning");
    values[byte >> kind_shift] += std::size_t{1} << meaning.raw_bits;
    meanings.push_back(meaning);
  }
  const auto [phrase_values, distances, lengths] = values;
  if (phrase_values != phrases || std::min(distances, lengths) < token_values)
    throw_corrupt("the symbols do not add up to all phrases, distances and lengths");
  return meanings;
}

Phrases read_phrases(Bytes packed, std::size_t count) {
  const ByteVector columns = decompress(packed, count * (1 + max_phrase_size));
  ByteReader reader(columns);
  Phrases phrases;
  std::bitset<256> single_bytes;
  for (const std::uint8_t size : reader.take(count)) {
    const Bytes phrase = reader.take(size);
    if (size == 1) single_bytes.set(phrase[0]);
    phrases.add(phrase);
  }
  if (reader.remaining() > 0) throw_corrupt("there is text after the last phrase");
  if (!single_bytes.all()) throw_corrupt("some byte is not a phrase");
  return phrases;
}

Code read_code(Bytes definition, std::size_t symbols) {
  Code code = read_definition(definition, dictionary_format_version);
  const std::vector<Alphabet>& states = code.parameters().states;
  if (!code.parameters().tree_rule || code.raw_bits() > 0 || states.back().size() != symbols + 1)
    throw_corrupt("the code does not suit the symbols");
  for (const Alphabet& alphabet : states) {
    if (alphabet.back().symbol != escape_symbol || alphabet.end()[-2].symbol >= symbols ||
        (&alphabet != &states.back() && alphabet.back().next_state != states.size() - 1)) {
      throw_corrupt("a state cannot reach just the symbols that there are");
    }
  }
  return code;
}

DictionaryFile read_fields(ByteReader reader) {
  DictionaryInfo info = read_notes(reader);
  const std::size_t count = reader.varint_in(1, max_phrases);
  Vocabulary vocabulary{read_meanings(reader, count), {}};
  Code code = read_code(reader.take(reader.varint()), vocabulary.meanings.size());
  vocabulary.phrases = read_phrases(reader.take(reader.remaining()), count);
  info.format_version = dictionary_format_version;
  for (std::size_t number = 0; number < count; ++number)
    info.phrases += vocabulary.phrases[number].empty() ? 0 : 1;
  info.states = code.shape().state_count();
  info.trees = code.tree_count();
  return {info, std::move(vocabulary), std::move(code)};
}

}  // namespace

std::array<ByteVector, 2> phrase_columns(const Phrases& phrases) {
  std::array<ByteVector, 2> columns;
  for (std::size_t number = 0; number < phrases.size(); ++number) {
    columns[0].push_back(static_cast<std::uint8_t>(phrases[number].size()));
    append_bytes(columns[1], phrases[number]);
  }
  return columns;
}

ByteVector write_dictionary_file(const DictionaryInfo& info, const Vocabulary& vocabulary,
                                 const Code& code, Bytes packed_phrases) {
  ByteVector fields;
  append_varint(fields, info.solver == Solver::ellipsoid ? 1 : 0);
  append_varint(fields, static_cast<std::uint64_t>(std::floor(info.expected_length / length_unit)));
  append_varint(fields, static_cast<std::uint64_t>(std::ceil(info.upper_bound / length_unit)));
  for (const std::uint64_t* count : counts_of(info)) append_varint(fields, *count);
  append_varint(fields, vocabulary.phrases.size());
  fields.push_back(static_cast<std::uint8_t>(vocabulary.meanings.size()));
  for (const auto [kind, raw_bits] : vocabulary.meanings)
    fields.push_back(
        static_cast<std::uint8_t>(static_cast<unsigned>(kind) << kind_shift | raw_bits));
  const ByteVector definition = write_definition(code);
  append_varint(fields, definition.size());
  append_bytes(fields, definition);
  append_bytes(fields, packed_phrases);

  ByteVector saved(magic.begin(), magic.end());
  saved.push_back(dictionary_format_version);
  append_integer(saved, fields.size(), length_size);
  append_bytes(saved, fields);
  append_integer(saved, checksum(saved), hash_size);
  return saved;
}

DictionaryFile read_dictionary_file(Bytes saved) {
  const Bytes fields = checked_fields(saved);
  try {
    DictionaryFile file = read_fields(ByteReader(fields));
    file.info.size = saved.size();
    file.hash = load<std::uint64_t>(saved.last(hash_size).data());
    return file;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::unsupported) throw;
    // The parts speak of streams, which would send the user to the wrong file.
    const std::string_view message = error.what();
    const std::size_t colon = message.find(": ");
    throw Error(ErrorKind::corrupt,
                "corrupt dictionary: " +
                    std::string(message.substr(colon == std::string_view::npos ? 0 : colon + 2)));
  }
}

}  // namespace aivf::detail
