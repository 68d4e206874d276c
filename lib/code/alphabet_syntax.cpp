#include "code/alphabet_syntax.hpp"

#include <array>
#include <utility>

#include "base/zigzag.hpp"

namespace aivf::detail {
namespace {

constexpr unsigned order_bits = 5;

std::uint64_t number_for(bool differences, std::uint64_t level, std::uint64_t previous) {
  return differences ? zigzag(level - previous) : level - 1;
}

struct Coding {
  unsigned order = 0;
  std::size_t size = SIZE_MAX;
};

Coding shortest_coding(const Alphabet& alphabet, bool differences) {
  // The size falls to its least and then rises, near enough, and some of the levels show where.
  Coding best;
  const std::size_t step = alphabet.size() / 16 | 1;
  for (unsigned order = 0; order <= low_mask(order_bits); ++order) {
    std::size_t size = 0;
    for (std::size_t i = 0; i < alphabet.size(); i += step) {
      const std::uint64_t previous = i > 0 ? alphabet[i - 1].level : 0;
      size += (i > 0 ? step : 1) *
              golomb_size(number_for(differences, alphabet[i].level, previous), order);
    }
    if (size >= best.size) break;
    best = {order, size};
  }
  return best;
}

void write_levels(BitWriter& writer, const Alphabet& alphabet, bool differences) {
  const unsigned order = shortest_coding(alphabet, differences).order;
  writer.put(alphabet.size() - 1, 8);
  writer.put(order, order_bits);
  std::uint64_t previous = 0;
  unsigned symbol = 0;
  for (std::size_t i = 0; i < alphabet.size();) {
    std::size_t end = i + 1;
    while (end < alphabet.size() && alphabet[end].symbol == alphabet[end - 1].symbol + 1) ++end;
    writer.put_golomb(alphabet[i].symbol - symbol, 0);
    writer.put_golomb(end - i - 1, 0);
    symbol = alphabet[end - 1].symbol + 1;
    for (; i < end; ++i) {
      const std::uint64_t level = alphabet[i].level;
      writer.put_golomb(number_for(differences, level, std::exchange(previous, level)), order);
    }
  }
}

std::uint64_t top_level(LevelScale scale) {
  if (scale == LevelScale::powers_of_two) return max_weight_bits + 1;
  return scale == LevelScale::squared ? std::uint64_t{1} << max_weight_bits / 2 : max_weight;
}

Alphabet read_levels(BitReader& shared_reader, const CodeParameters& parameters, bool differences) {
  BitReader reader = shared_reader;  // A copy stays in registers.
  const std::uint64_t symbol_limit = 256U >> parameters.raw_bits;
  const std::uint64_t top = top_level(parameters.scale);
  Alphabet alphabet(reader.get(8) + 1);
  if (alphabet.size() < 2) throw_corrupt("a code has only one symbol");
  const auto order = static_cast<unsigned>(reader.get(order_bits));
  std::uint64_t level = 0;
  std::uint64_t symbol = 0;
  for (std::span<Letter> rest = alphabet; !rest.empty();) {
    symbol += reader.get_golomb(0);
    const std::uint64_t run = reader.get_golomb(0) + 1;
    if (run > rest.size() || symbol + run > symbol_limit)
      throw_corrupt("a code has too many symbols");
    for (Letter& letter : rest.first(run)) {
      const std::uint64_t number = reader.get_golomb(order);
      level = differences ? level + unzigzag(number) : number + 1;
      if (level - 1 >= top) throw_corrupt("a code has a weight out of range");
      letter = {level, static_cast<std::uint8_t>(symbol++)};
    }
    rest = rest.subspan(run);
  }
  shared_reader = reader;
  return alphabet;
}

/// A next state is most often the last one given for the same symbol, or the last one of all.
class NextStateCoder {
 public:
  explicit NextStateCoder(std::size_t states)
      : states_(states), bits_(static_cast<unsigned>(std::bit_width(states - 1))) {}

  void write(BitWriter& writer, const Letter& letter) {
    const std::uint8_t same_symbol = std::exchange(by_symbol_[letter.symbol], letter.next_state);
    const std::uint8_t last = std::exchange(last_, letter.next_state);
    writer.put(letter.next_state == same_symbol ? 1 : 0, 1);
    if (letter.next_state == same_symbol) return;
    if (last != same_symbol) writer.put(letter.next_state == last ? 1 : 0, 1);
    if (letter.next_state != last) writer.put(letter.next_state, bits_);
  }

  void read(BitReader& reader, Letter& letter) {
    std::uint8_t& same_symbol = by_symbol_[letter.symbol];
    if (reader.get(1) == 0) {
      const bool is_last = last_ != same_symbol && reader.get(1) == 1;
      same_symbol = is_last ? last_ : static_cast<std::uint8_t>(reader.get(bits_));
      if (same_symbol >= states_) throw_corrupt("a code names a state that it lacks");
    }
    letter.next_state = last_ = same_symbol;
  }

 private:
  std::size_t states_;
  unsigned bits_;
  std::array<std::uint8_t, 256> by_symbol_{};
  std::uint8_t last_ = 0;
};

}  // namespace

bool prefers_differences(const CodeParameters& parameters) {
  std::size_t plain = 0;
  std::size_t differences = 0;
  for (const Alphabet& alphabet : parameters.states) {
    plain += shortest_coding(alphabet, false).size;
    differences += shortest_coding(alphabet, true).size;
  }
  return differences < plain;
}

void write_alphabets(BitWriter& writer, const CodeParameters& parameters, bool differences) {
  for (const Alphabet& alphabet : parameters.states) write_levels(writer, alphabet, differences);
  if (parameters.states.size() == 1) return;
  NextStateCoder coder(parameters.states.size());
  for (const Alphabet& alphabet : parameters.states) {
    for (const Letter& letter : alphabet) coder.write(writer, letter);
  }
}

void read_alphabets(BitReader& reader, CodeParameters& parameters, bool differences) {
  for (Alphabet& alphabet : parameters.states)
    alphabet = read_levels(reader, parameters, differences);
  if (parameters.states.size() == 1) return;
  NextStateCoder coder(parameters.states.size());
  for (Alphabet& alphabet : parameters.states) {
    for (Letter& letter : alphabet) coder.read(reader, letter);
  }
}

}  // namespace aivf::detail
