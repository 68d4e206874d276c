#include "transform/utf16/utf16.hpp"

#include <bit>

#include "base/vector.hpp"

namespace aivf::detail {
namespace {

/// So many ASCII characters in a row are converted at once.
constexpr std::size_t run = 16;
using Narrow = Vector<std::uint8_t, run>;
using Wide = Vector<std::uint16_t, 2 * run>;

constexpr std::size_t longest_sequence = 3;

class Utf16Step final : public Step {
 public:
  Utf16Step(PartReader& reader, const Region& output)
      : order_(reader.fields().byte()), output_(output) {
    if (order_ > 1) throw_unsupported("byte order", order_);
    sequences_ = reader.counted_stream(output.size / 2 * longest_sequence);
    rest_ = reader.bare(output.size % 2);
  }

  void undo(Isa /*isa*/, const Memories& memories) const override {
    static_assert(run <= scratch_padding);
    const Bytes sequences = memories.input(sequences_);
    const std::uint8_t* const from = sequences.data();
    std::uint8_t* const to = memories.output(output_).data();
    const std::size_t units = output_.size / 2;
    const int rotation = 8 * order_;
    std::size_t taken = 0;
    std::size_t done = 0;
    while (done < units && taken < sequences.size()) {
      const std::uint64_t top_bits =
          (load<std::uint64_t>(from + taken) | load<std::uint64_t>(from + taken + 8)) &
          0x8080808080808080;
      if (top_bits == 0 && done + run <= units && taken + run <= sequences.size()) {
        const Wide wide = __builtin_convertvector(load<Narrow>(from + taken), Wide) << rotation;
        std::memcpy(to + 2 * done, &wide, sizeof wide);
        taken += run;
        done += run;
        continue;
      }
      unsigned unit = from[taken++];
      if (unit >= 0x80) {
        const bool is_long = unit >= 0xe0;
        unit = (unit & 0x1f) << 6 | (from[taken++] & 0x3f);
        if (is_long) unit = unit << 6 | (from[taken++] & 0x3f);
      }
      store(to + 2 * done++, std::rotl(static_cast<std::uint16_t>(unit), rotation));
    }
    if (done != units || taken != sequences.size())
      throw_corrupt("UTF-16 text does not fill its part exactly");
    copy_bytes(to + 2 * units, memories.input(rest_));
  }

  [[nodiscard]] std::string name() const override { return order_ == 1 ? "utf-16be" : "utf-16le"; }
  [[nodiscard]] std::size_t memory() const override { return sizeof *this; }

  [[nodiscard]] std::string stream_name(std::size_t index) const override {
    return index == 0 ? "utf-8" : "rest";
  }

 private:
  std::uint8_t order_;
  Region output_;
  Region sequences_;
  Region rest_;
};

}  // namespace

void write_utf16(PartWriter& writer, bool big_endian, Bytes text) {
  const std::size_t units = text.size() / 2;
  const int rotation = big_endian ? 8 : 0;
  const std::uint64_t beyond_ascii = std::rotl(std::uint64_t{0xff80ff80ff80ff80}, rotation);
  std::uint8_t* const sequences = writer.memory(units * longest_sequence);
  std::uint8_t* to = sequences;
  for (std::size_t done = 0; done < units;) {
    const std::uint8_t* const from = &text[2 * done];
    std::uint64_t bits = beyond_ascii;
    if (done + run <= units) {
      bits = 0;
      for (std::size_t i = 0; i < sizeof(Wide); i += sizeof bits)
        bits |= load<std::uint64_t>(from + i);
    }
    if ((bits & beyond_ascii) == 0) {
      Wide wide;
      std::memcpy(&wide, from, sizeof wide);
      store(to, __builtin_convertvector(wide >> rotation, Narrow));
      to += run;
      done += run;
      continue;
    }
    const unsigned unit = std::rotl(load<std::uint16_t>(from), rotation);
    if (unit >= 0x800) *to++ = static_cast<std::uint8_t>(0xe0 | unit >> 12);
    if (unit >= 0x80) *to++ = (unit >= 0x800 ? 0x80 : 0xc0) | (unit >> 6 & 0x3f);
    *to++ = static_cast<std::uint8_t>(unit >= 0x80 ? 0x80 | (unit & 0x3f) : unit);
    ++done;
  }
  writer.begin_part(PartModel::utf16, text.size());
  writer.fields().push_back(big_endian ? 1 : 0);
  writer.counted_stream({sequences, to}, {StreamHint::text});
  writer.bare(text.subspan(2 * units));
}

std::unique_ptr<Step> read_utf16(PartReader& reader, const PartPlace& place) {
  return std::make_unique<Utf16Step>(reader, place.output);
}

}  // namespace aivf::detail
