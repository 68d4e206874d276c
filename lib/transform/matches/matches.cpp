#include "transform/matches/matches.hpp"

#include "transform/matches/expand.hpp"

namespace aivf::detail {

static_assert(lz_stream_padding <= scratch_padding);

void write_matches(PartWriter& writer, std::size_t size, const LzStreams& streams) {
  writer.begin_part(streams.has_differences ? PartModel::differences : PartModel::matches, size);
  for (const Bytes symbols : streams.symbols) writer.counted_stream(symbols);
  append_varint(writer.fields(), streams.offset_bits.size());
  writer.bare(streams.offset_bits);
}

namespace {

class MatchStep final : public Step {
 public:
  MatchStep(PartReader& reader, const PartPlace& place, bool has_differences)
      : place_(place), has_differences_(has_differences) {
    for (Region& stream : streams_) stream = reader.counted_stream(place.output.size);
    offset_bits_ = reader.bare(reader.fields().varint());
  }

  void undo(Isa isa, const Memories& memories) const override {
    LzStreams streams;
    streams.has_differences = has_differences_;
    for (unsigned i = 0; i < lz_stream_count; ++i) streams.symbols[i] = memories.input(streams_[i]);
    streams.offset_bits = memories.input(offset_bits_);
    const MutableBytes output = memories.output(place_.output);
    expand_matches(isa, streams, {output.data() - place_.history, place_.history + output.size()},
                   place_.history);
  }

  [[nodiscard]] std::string name() const override {
    return has_differences_ ? "lz with differences" : "lz";
  }
  [[nodiscard]] std::string stream_name(std::size_t index) const override {
    return std::array{"literals",      "tokens",         "literal lengths",
                      "match lengths", "offset classes", "offset bits"}
        .at(index);
  }
  [[nodiscard]] std::size_t memory() const override { return sizeof *this; }

 private:
  PartPlace place_;
  bool has_differences_;
  std::array<Region, lz_stream_count> streams_;
  Region offset_bits_;
};

}  // namespace

std::unique_ptr<Step> read_matches(PartReader& reader, const PartPlace& place,
                                   bool has_differences) {
  return std::make_unique<MatchStep>(reader, place, has_differences);
}

}  // namespace aivf::detail
