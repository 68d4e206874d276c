#include "train/item_encoder.hpp"

#include "container/checksum.hpp"
#include "dictionary/loaded.hpp"
#include "kernels/encode/encode_table.hpp"
#include "train/token_codes.hpp"

namespace aivf::detail {

struct EncodingTables {
  explicit EncodingTables(const LoadedDictionary& dictionary)
      : finder(dictionary.vocabulary.phrases),
        codes(token_codes(dictionary.vocabulary.meanings)),
        rows(state_rows(dictionary.code.parameters().states, dictionary.code.parameters().scale,
                        dictionary.vocabulary)),
        paths(dictionary.code),
        table(build_encode_table<std::uint8_t>(dictionary.code, paths, 0, table_memory)) {}

  PhraseFinder finder;
  std::vector<TokenCode> codes;
  std::vector<StateRow> rows;
  SymbolPaths paths;
  Buffer table_memory;
  EncodeTable<std::uint8_t> table;
};

namespace {

/// Turns tokens into symbols and raw bits.
struct SymbolSink {
  const TokenCode* codes;
  const StateRow* rows;
  const StateRow* row;
  std::uint8_t* symbols;
  std::uint8_t* raw;
  std::uint64_t pending = 0;
  unsigned pending_bits = 0;
  std::size_t escapes = 0;

  [[nodiscard]] bool expects(std::uint8_t byte) const { return row->expects[byte]; }

  void put(Token token) {
    const TokenCode code = codes[token];
    unsigned next = row->next[code.symbol];
    if (next == StateRow::absent) [[unlikely]] {
      *symbols++ = escape_symbol;
      ++escapes;
      next = rows[row->next[escape_symbol]].next[code.symbol];
    }
    row = rows + next;
    *symbols++ = code.symbol;
    pending |= std::uint64_t{code.raw} << pending_bits;
    pending_bits += code.raw_bits;
    store(raw, pending);
    raw += pending_bits / 8;
    pending >>= pending_bits & ~7U;
    pending_bits %= 8;
  }
};

/// One symbol ends fewer codewords than this.
constexpr std::size_t codeword_slack = 272;

/// Returns the end of the codewords, or one beyond `limit` if they do not fit.
std::uint8_t* write_codewords(const EncodingTables& tables, Bytes symbols, std::uint8_t* to,
                              const std::uint8_t* limit) {
  const EncodeTable<std::uint8_t>& table = tables.table;
  const EncodeStep<std::uint8_t>* const steps = table.steps;
  std::size_t state = table.state_at({0, table.tree_size, 0});
  std::uint64_t unfinished = 0;
  for (const std::uint8_t symbol : symbols) {
    const EncodeStep<std::uint8_t> step = steps[state * state_unit + symbol];
    if (step.next_state() == trap_state) [[unlikely]] {
      ParserPosition at = table.position_of(state, static_cast<unsigned>(unfinished));
      tables.paths.walk(symbol, at,
                        [&](unsigned word) { *to++ = static_cast<std::uint8_t>(word); });
      state = table.state_at(at);
      unfinished = at.codeword;
    } else {
      const std::uint64_t pieces = unfinished + step.pieces();
      store(to, pieces);
      to += step.finished();
      unfinished = pieces >> 8 * step.finished();
      state = step.next_state();
    }
    if (to > limit) return to;
  }
  if (table.position_of(state, 0).budget < table.tree_size)
    *to++ = static_cast<std::uint8_t>(unfinished);
  return to;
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
  // A byte takes at most two symbols and 16 raw bits, and so does each byte of a match.
  const std::size_t stream_room = 2 * item.size() + sizeof(std::uint64_t);
  const std::size_t most_body = std::min(item.size() + 4, max_item_size);
  const std::size_t parser_room = ItemParser::room_for(item.size());
  std::uint8_t* const memory = memory_.reserve(parser_room + 2 * stream_room + max_item_head_size +
                                               most_body + codeword_slack);
  std::uint8_t* const symbols = memory + parser_room;
  std::uint8_t* const raw = symbols + stream_room;
  std::uint8_t* const body = raw + stream_room + max_item_head_size;

  ItemHead head{.dictionary_id = loaded.id(), .content_size = item.size()};
  if (with_checksum) head.checksum = static_cast<std::uint32_t>(checksum(item, loaded.hash));
  std::size_t escapes = 0;
  run_with(std::min(isa_, Isa::avx2), [&] {
    SymbolSink sink{tables_->codes.data(), tables_->rows.data(), tables_->rows.data(), symbols,
                    raw};
    ItemParser(item, memory).parse(tables_->finder, sink);
    head.raw_bytes = sink.raw - raw + (sink.pending_bits > 0 ? 1 : 0);
    escapes = sink.escapes;
    head.codewords =
        write_codewords(*tables_, {symbols, sink.symbols}, body, body + most_body) - body;
  });
  const Bytes raw_bits(raw, head.raw_bytes);
  const unsigned lanes = lanes_for(head.codewords);
  head.raw_bytes += lanes - 1;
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
  return {{body - written.size(), body + head.body_size()}, escapes > 8 + item.size() / 16};
}

}  // namespace aivf::detail
