#include "transform/matches/differences.hpp"

#include "base/vector.hpp"
#include "transform/matches/unpack.hpp"

namespace aivf::detail {

void subtract_literals(Isa isa, const LzStreams& streams, const std::uint8_t* content,
                       std::uint8_t* differences) {
  using Some = Vector<std::uint8_t, 16>;
  const Bytes literals = streams.symbols[lz_literals];
  std::size_t done = 0;
  std::size_t latest = 0;
  const auto subtract = [&](std::size_t count) AIVF_INLINE_LAMBDA {
    // Most runs are short, and one step that may overshoot takes them without a loop.
    if (count <= sizeof(Some) && latest >= sizeof(Some)) {
      store(differences + done, load<Some>(literals.data() + done) - load<Some>(content - latest));
    } else {
      for (std::size_t i = 0; i < count; ++i)
        differences[done + i] = content[i] - (latest > 0 ? *(content + i - latest) : 0);
    }
    done += count;
    content += count;
  };
  SequenceUnpacker unpacker(isa, streams);
  SequenceBatch batch;
  while (unpacker.next(batch)) {
    for (std::size_t i = 0; i < batch.count; ++i) {
      subtract(batch.literals[i]);
      content += batch.lengths[i];
      latest = batch.offsets[i];
    }
  }
  subtract(literals.size() - done);
}

}  // namespace aivf::detail
