// Tried without useful gain: reading codewords in place instead of copying them side by side,
// several steps of one lane in a row, masked stores, and twelve lanes with a second pass that packs
// the rows with AVX-512. Codewords of 9 to 12 bits save under 1% on a skewed source and decode at
// about half the speed or less. A memoryless code with a quarter of its trees decodes a tenth
// faster on text, and is 0.6% larger.
#include "kernels/decode/decode_round.hpp"

#include <bit>

#include "base/bits.hpp"
#include "base/byte_mask.hpp"
#include "base/bytes.hpp"

namespace aivf::detail {
namespace {

[[gnu::always_inline]] inline void replace_low_byte(std::size_t& value, const std::uint8_t& byte) {
#if defined(__x86_64__)
  // One instruction, which compilers spell as three.
  __asm__("movb %1, %b0" : "+r"(value) : "m"(byte));
#else
  value = (value & ~std::size_t{0xff}) | byte;
#endif
}

/// Replaces the row of a long word with its pieces, and overshoots by less than one of those.
[[gnu::always_inline]] inline std::uint8_t* write_pieces(const std::uint8_t* ends,
                                                         std::uint8_t* out) {
  for (auto link = load<std::uint32_t>(out); link != 0;) {
    const auto piece = load<DecodeTable::Piece>(ends + link);
    store(out, piece);
    out += piece.count;
    link = piece.link;
  }
  return out;
}

[[gnu::always_inline]] inline std::size_t sum_of_bytes(std::uint64_t word) {
  constexpr std::uint64_t even_bytes = 0x00ff00ff00ff00ff;
  return ((word & even_bytes) + (word >> 8 & even_bytes)) * 0x0001000100010001 >> 48;
}

/// Fills the room that a lane has left for its long words, from the `counts` of all its words.
/// Finding them afterwards costs a quarter of the wrong branch that each would cause in the loop.
template <unsigned width>
void fill_long_words(const std::uint8_t* ends, std::uint8_t* counts, std::size_t steps,
                     std::uint8_t* out) {
  static_assert(round_size % byte_mask_size == 0);
  std::fill(counts + steps, counts + round_up(steps, byte_mask_size), 0);
  for (const std::uint8_t* end = counts + steps; counts < end; counts += byte_mask_size) {
    std::array<std::uint8_t, byte_mask_size> flags;
    for (std::size_t i = 0; i < flags.size(); ++i) flags[i] = counts[i] > width ? 0xff : 0;
    std::array<std::uint8_t*, byte_mask_size / 8> starts;
    for (std::size_t i = 0; i < starts.size(); ++i) {
      starts[i] = out;
      out += sum_of_bytes(load<std::uint64_t>(counts + 8 * i));
    }
    for (std::uint64_t long_ones = top_bits_of(flags.data()); long_ones != 0;
         long_ones &= long_ones - 1) {
      const unsigned i = std::countr_zero(long_ones);
      std::uint8_t* const word =
          starts[i / 8] +
          sum_of_bytes(load<std::uint64_t>(counts + i / 8 * 8) & low_mask(i % 8 * 8));
      const auto after =
          load<std::array<std::uint8_t, sizeof(DecodeTable::Piece)>>(word + counts[i]);
      store(write_pieces(ends, word), after);
    }
  }
}

template <unsigned width, bool has_long_words, class Codeword>
[[gnu::noinline]] std::size_t run_rows(const DecodeTable& table, unsigned bits,
                                       Round<Codeword>& round, std::size_t first) {
  const std::uint8_t* const ends = table.ends;
  const std::size_t row_offset =
      sizeof(Codeword) == 1 ? DecodeTable::fixed_row_offset : table.row_offset;
  const auto step = [=](const Codeword& codeword, std::size_t& state, std::uint8_t*& out)
                        AIVF_INLINE_LAMBDA {
                          if constexpr (sizeof(Codeword) == 1) {
                            replace_low_byte(state, codeword);
                          } else {
                            state = (state >> 8) << bits | codeword;
                          }
                          std::memcpy(out, ends + state * width + row_offset, width);
                          state = load<std::uint16_t>(ends + 2 * state);
                          out += state & 0xff;
                          // Its count takes the codeword's place, which needs no register.
                          if constexpr (has_long_words && sizeof(Codeword) == 1)
                            const_cast<Codeword&>(codeword) = static_cast<Codeword>(state);
                        };
  constexpr std::size_t alarm = has_long_words && sizeof(Codeword) > 1 ? DecodeTable::long_word : 0;
  return run_round<alarm>(round, step, first);
}

/// Long words are written outside the loop, since a branch inside it makes compilers spill lanes.
template <unsigned width, bool has_long_words, class Codeword>
void decode_round(const DecodeTable& table, unsigned bits, Round<Codeword>& round) {
  const auto starts = round.outputs;
  for (std::size_t step = 0; step < round.steps;) {
    step = run_rows<width, has_long_words>(table, bits, round, step);
    for (unsigned lane = 0; has_long_words && lane < lane_count; ++lane) {
      if constexpr (sizeof(Codeword) == 1) {
        fill_long_words<width>(table.ends, round.input_of(lane), round.steps, starts[lane]);
      } else if ((round.states[lane] & DecodeTable::long_word) != 0) {
        round.states[lane] -= DecodeTable::long_word;
        round.outputs[lane] =
            write_pieces(table.ends, round.outputs[lane] - DecodeTable::long_word);
      }
    }
  }
}

#if defined(__x86_64__)
/// The widest rows in one store. This is assembly because a function that is compiled with wide
/// vectors gives up a register to align the stack, and then spills two lanes.
void decode_wide_round_avx2(const DecodeTable& table, unsigned /*bits*/,
                            Round<std::uint8_t>& round) {
  const std::uint8_t* const ends = table.ends;
  run_round(round, [ends](const std::uint8_t& codeword, std::size_t& state,
                          std::uint8_t*& out) AIVF_INLINE_LAMBDA {
    replace_low_byte(state, codeword);
    std::size_t scaled = 0;
    __asm__ volatile(
        "lea (, %[state], 4), %[scaled]\n\t"
        "movzwl (%[ends], %[state], 2), %k[state]\n\t"
        "vmovdqu %c[rows](%[ends], %[scaled], 8), %%ymm0\n\t"
        "vmovdqu %%ymm0, (%[out])\n\t"
        "prefetchw 384(%[out])"
        : [state] "+r"(state), [scaled] "=&r"(scaled)
        : [ends] "r"(ends), [out] "r"(out), [rows] "i"(DecodeTable::fixed_row_offset)
        : "xmm0", "memory");
    out += state & 0xff;
  });
  __asm__ volatile("vzeroupper" ::
                       : "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8",
                         "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
}
#endif

}  // namespace

template <class Codeword>
DecodeRound<Codeword> pick_decode_round([[maybe_unused]] Isa isa, const DecodeTable& table) {
  if (table.has_long_words()) {
    if (table.row_width == 4) return decode_round<4, true, Codeword>;
    if (table.row_width == 8) return decode_round<8, true, Codeword>;
    if (table.row_width == 16) return decode_round<16, true, Codeword>;
    return decode_round<32, true, Codeword>;
  }
  if (table.row_width == 4) return decode_round<4, false, Codeword>;
  if (table.row_width == 8) return decode_round<8, false, Codeword>;
  if (table.row_width == 16) return decode_round<16, false, Codeword>;
#if defined(__x86_64__)
  if constexpr (sizeof(Codeword) == 1) {
    if (isa != Isa::portable) return decode_wide_round_avx2;
  }
#endif
  return decode_round<32, false, Codeword>;
}

template DecodeRound<std::uint8_t> pick_decode_round<std::uint8_t>(Isa, const DecodeTable&);
template DecodeRound<std::uint16_t> pick_decode_round<std::uint16_t>(Isa, const DecodeTable&);

}  // namespace aivf::detail
