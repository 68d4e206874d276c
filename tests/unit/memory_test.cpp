#include <doctest/doctest.h>

#include <optional>

#include "base/arena.hpp"
#include "transform/matches/sequence_writer.hpp"
#include "unit/samples.hpp"

using namespace aivf;
using namespace aivf::detail;

TEST_CASE("an arena takes back a loan, unless it is kept or lies below a piece in use") {
  // With small chunks the loan spans several, and with large ones it shares one.
  for (const std::size_t chunk_size : {0, 100000}) {
    Arena arena;
    arena.clear(chunk_size);
    std::uint8_t* lent = nullptr;
    const auto borrow = [&] {
      return Arena::Loan(arena, [&] {
        lent = arena.take(1000);
        arena.take(1000);
      });
    };
    borrow();
    CHECK(arena.take(1000) == lent);

    borrow().keep();
    CHECK(arena.take(1000) != lent);

    std::optional<Arena::Loan> moved = borrow();
    const std::uint8_t* const later = arena.take(1000);
    CHECK(later != lent);
    moved.reset();
    const std::uint8_t* const next = arena.take(1000);
    CHECK((next != lent && next != later));
  }
}

TEST_CASE("the streams of a part have room for the densest sequences of each kind") {
  constexpr std::size_t size = 200000;
  constexpr std::uint32_t furthest = (64 << 20) - 1;
  const samples::Data literals(size);
  for (const std::size_t count : {0U, literal_field_limit, literal_field_limit + long_length}) {
    for (const unsigned more : {0U, match_field_limit, match_field_limit + long_length}) {
      const std::uint32_t length = min_match_length + more;
      Buffer memory;
      SequenceWriter writer(size, memory);
      const std::size_t sequences = size / (count + length);
      for (std::uint32_t i = 0; i < sequences; ++i)
        writer.add(literals.data(), count, {length, furthest - i});
      const LzStreams streams = writer.finish({});
      const std::uint8_t* end = memory.data();
      const auto follows = [&](Bytes stream) {
        return std::exchange(end, stream.data() + stream.size()) <= stream.data();
      };
      for (const Bytes stream : streams.symbols) CHECK(follows(stream));
      CHECK(follows(streams.offset_bits));
      CHECK(end + sizeof(std::uint64_t) <= memory.data() + memory.capacity_with(0));
    }
  }
}
