#include "train/item_encoder.hpp"

#include "base/fast_log.hpp"
#include "container/checksum.hpp"
#include "dictionary/loaded.hpp"
#include "plan/estimate/entropy.hpp"
#include "train/step_table.hpp"
#include "train/token_codes.hpp"

namespace aivf::detail {

struct EncodingTables {
  explicit EncodingTables(const LoadedDictionary& dictionary)
      : finder(dictionary.vocabulary.phrases),
        codes(token_codes(dictionary.vocabulary.meanings)),
        rows(state_rows(dictionary.code.parameters().states, dictionary.code.parameters().scale,
                        dictionary.vocabulary)),
        steps(dictionary.code) {
    const Code& code = dictionary.code;
    for (unsigned state = 0, leaf = 0; state < rows.size(); ++state) {
      for (unsigned rank = 0; leaf < code.shape().first_leaf(state + 1); ++rank, ++leaf)
        rows[state].rank[code.symbols_by_leaf()[leaf]] = static_cast<std::uint8_t>(rank);
    }
  }

  PhraseFinder finder;
  std::vector<TokenCode> codes;
  std::vector<StateRow> rows;
  StepTable steps;
};

namespace {

/// Turns tokens into codewords and raw bits. As part of the parser's loop, its look-ups hide behind
/// those of the search.
class TokenWriter {
 public:
  /// Codewords that do not fit before `limit` are lost.
  TokenWriter(const EncodingTables& tables, std::uint8_t* codewords, std::uint8_t* limit,
              std::uint8_t* raw)
      : tables_(tables), row_(tables.rows.data()), cursor_{codewords}, limit_(limit), raw_(raw) {}

  [[nodiscard]] bool expects(std::uint8_t byte) const { return row_->expects[byte]; }

  void put(Token token) {
    const TokenCode code = tables_.codes[token];
    if (row_->next[code.symbol] == StateRow::absent) [[unlikely]] {
      put_symbol(escape_symbol);
    }
    put_symbol(code.symbol);
    cursor_.to = std::min(cursor_.to, limit_);
    pending_ |= std::uint64_t{code.raw} << pending_bits_;
    pending_bits_ += code.raw_bits;
    store(raw_, pending_);
    raw_ += pending_bits_ / 8;
    pending_ >>= pending_bits_ & ~7U;
    pending_bits_ %= 8;
  }

  /// Returns the end of the codewords.
  [[nodiscard]] std::uint8_t* finish() const { return tables_.steps.finish(cursor_); }
  [[nodiscard]] const std::uint8_t* raw_end() const { return raw_ + divide_up(pending_bits_, 8); }

 private:
  void put_symbol(std::uint8_t symbol) {
    tables_.steps.put(cursor_, symbol, row_->rank[symbol]);
    row_ = &tables_.rows[row_->next[symbol]];
  }

  const EncodingTables& tables_;
  const StateRow* row_;
  StepTable::Cursor cursor_;
  std::uint8_t* limit_;
  std::uint8_t* raw_;
  std::uint64_t pending_ = 0;  ///< The bits of the last, partial byte.
  unsigned pending_bits_ = 0;
};

/// Whether an ordinary stream might be smaller. Writing one takes several times as long as the
/// frame did, so items like the samples must seldom be put to that test.
bool may_lose(Isa isa, Bytes item, Matches matches, std::size_t body_size) {
  // From this size on, its transforms can beat a dictionary that fits.
  constexpr std::size_t large_item = 8192;
  // It would have the same matches, and code the rest by their entropy. No dictionary that does not
  // fit gets those bytes under so many bits each.
  constexpr float match_bits = 12;
  constexpr float telling_bits = 3.5;
  constexpr float head_bits = 64;  // Its frame is longer by more than this.
  if (item.size() >= large_item) return true;
  const float bits = 8 * as_float(body_size) - match_bits * as_float(matches.count) - head_bits;
  const float rest = as_float(item.size() - matches.bytes);
  if (bits <= telling_bits * rest) return false;
  return bits > rest * entropy_of(isa, count_bytes(isa, item)).bits / as_float(item.size());
}

}  // namespace

ItemEncoder::ItemEncoder(Isa isa, Dictionary dictionary)
    : isa_(isa), dictionary_(std::move(dictionary)) {
  const LoadedDictionary& loaded = LoadedDictionary::of(dictionary_);
  const std::lock_guard lock(loaded.encoding_mutex);
  if (!loaded.encoding) loaded.encoding = std::make_shared<const EncodingTables>(loaded);
  tables_ = loaded.encoding.get();
}

EncodedItem ItemEncoder::encode(Bytes item, bool with_checksum) {
  if (item.size() > max_item_size) return {};
  const LoadedDictionary& loaded = LoadedDictionary::of(dictionary_);
  // A byte takes at most 16 raw bits, also as part of a match.
  const std::size_t raw_room = 2 * item.size() + sizeof(std::uint64_t);
  const std::size_t most_body = std::min(item.size() + 4, max_item_size);
  const std::size_t parser_room = ItemParser::room_for(item.size());
  std::uint8_t* const memory = memory_.reserve(parser_room + raw_room + max_item_head_size +
                                               most_body + 2 * StepTable::slack);
  std::uint8_t* const body = memory + parser_room + raw_room + max_item_head_size;

  ItemHead head{.dictionary_id = loaded.id(), .content_size = item.size()};
  if (with_checksum) head.checksum = static_cast<std::uint32_t>(checksum(item, loaded.hash));
  Matches matches;
  const Bytes raw_bits = run_with(std::min(isa_, Isa::avx2), [&] {
    TokenWriter writer(*tables_, body, body + most_body + 1, memory + parser_room);
    matches = ItemParser(item, memory).parse(tables_->finder, writer);
    head.codewords = writer.finish() - body;
    return Bytes(memory + parser_room, writer.raw_end());
  });
  const unsigned lanes = lanes_for(head.codewords);
  head.raw_bytes = lanes - 1 + raw_bits.size();
  if (head.body_size() > most_body) return {};

  std::uint8_t* to = body + head.codewords;
  const std::uint8_t* codeword = body;
  for (unsigned lane = 1, tree = 0; lane < lanes; ++lane) {
    for (std::size_t i = head.codewords / lanes; i > 0; --i)
      tree = loaded.words.next_tree(tree, *codeword++);
    *to++ = static_cast<std::uint8_t>(tree);
  }
  copy_bytes(to, raw_bits);
  std::array<std::uint8_t, max_item_head_size> front;
  const Bytes written(front.data(), write_item_head(head, front.data()));
  copy_bytes(body - written.size(), written);
  return {{body - written.size(), body + head.body_size()},
          may_lose(isa_, item, matches, head.body_size())};
}

}  // namespace aivf::detail
