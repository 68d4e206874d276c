#include "train/token_codes.hpp"

namespace aivf::detail {

std::vector<TokenCode> token_codes(const std::vector<Meaning>& meanings) {
  std::vector<TokenCode> codes(token_kinds * token_values);
  for_each_meaning(meanings, [&](unsigned symbol, Meaning meaning, std::size_t first) {
    for (std::size_t raw = 0; raw >> meaning.raw_bits == 0 && first + raw < token_values; ++raw) {
      codes[token_of(meaning.kind, first + raw)] = {
          static_cast<std::uint8_t>(symbol), meaning.raw_bits, static_cast<std::uint16_t>(raw)};
    }
  });
  return codes;
}

std::vector<StateRow> state_rows(const std::vector<Alphabet>& states, LevelScale scale,
                                 const Vocabulary& vocabulary) {
  // A state expects a byte if nearly all its tokens are single bytes, and one in so many is that
  // one.
  constexpr std::uint64_t plain_percent = 85;
  constexpr std::uint64_t rarest = 32;
  // The single bytes that each symbol stands for, if it stands for nothing else.
  std::array<ByteVector, 256> bytes_of;
  for_each_meaning(vocabulary.meanings, [&](unsigned symbol, Meaning meaning, std::size_t first) {
    for (std::size_t raw = 0; meaning.kind == TokenKind::phrase && raw >> meaning.raw_bits == 0;
         ++raw) {
      const Bytes phrase = vocabulary.phrases[first + raw];
      if (phrase.size() > 1) return bytes_of[symbol].clear();
      append_bytes(bytes_of[symbol], phrase);
    }
  });
  std::vector<StateRow> rows(states.size());
  for (std::size_t state = 0; state < states.size(); ++state) {
    StateRow& row = rows[state];
    row.next.fill(StateRow::absent);
    std::uint64_t total = 0;
    std::uint64_t of_bytes = 0;
    for (const Letter& letter : states[state]) {
      row.next[letter.symbol] = letter.next_state;
      total += weight_of(scale, letter.level);
      if (!bytes_of[letter.symbol].empty()) of_bytes += weight_of(scale, letter.level);
    }
    if (100 * of_bytes < plain_percent * total) continue;
    for (const Letter& letter : states[state]) {
      const ByteVector& bytes = bytes_of[letter.symbol];
      if (weight_of(scale, letter.level) * rarest < total * bytes.size()) continue;
      for (const std::uint8_t byte : bytes) row.expects[byte] = true;
    }
  }
  return rows;
}

}  // namespace aivf::detail
