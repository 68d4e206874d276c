#include "transform/filter/filter.hpp"

#include <array>

namespace aivf::detail {

std::string describe(const Filter& filter) {
  if (filter.transform == Transform::none) return "planes" + std::to_string(filter.format.width);
  if (filter.transform == Transform::rotate) return "float" + describe(filter.format);
  std::string name = "delta" + describe(filter.format) + " stride " + std::to_string(filter.stride);
  if (filter.second_stride != 0) name += " and " + std::to_string(filter.second_stride);
  return name;
}

void write_filter(PartWriter& writer, Isa isa, const Filter& filter, Bytes array) {
  writer.begin_part(PartModel::filter, array.size());
  ByteVector& fields = writer.fields();
  write_format(fields, filter.format);
  fields.push_back(static_cast<std::uint8_t>(filter.transform));
  if (filter.transform == Transform::delta) {
    append_varint(fields, filter.stride);
    append_varint(fields, filter.second_stride);
  }
  const unsigned width = filter.format.width;
  const std::size_t count = array.size() / width;
  std::uint8_t* planes = writer.memory(array.size());
  apply_filter(isa, filter, array.data(), 0, count, planes);
  for (unsigned plane = 0; plane < width; ++plane)
    writer.hinted_stream({planes + plane * count, count}, {StreamHint::plane});
  writer.bare(array.subspan(count * width));
}

namespace {

Transform read_transform(ByteReader& fields) {
  const auto transform = static_cast<Transform>(fields.byte());
  switch (transform) {
    case Transform::none:
    case Transform::rotate:
    case Transform::delta:
      return transform;
  }
  throw_unsupported("transform", static_cast<std::uint8_t>(transform));
}

class FilterStep final : public Step {
 public:
  FilterStep(PartReader& reader, const Region& output) : output_(output) {
    ByteReader& fields = reader.fields();
    filter_.format = read_format(reader);
    const unsigned width = filter_.format.width;
    filter_.transform = read_transform(fields);
    if (filter_.transform == Transform::delta) {
      filter_.stride = static_cast<unsigned>(fields.varint_in(1, max_stride));
      filter_.second_stride = static_cast<unsigned>(fields.varint_in(0, max_stride));
    }
    for (unsigned plane = 0; plane < width; ++plane)
      planes_[plane] = reader.unpadded_stream(output.size / width);
    rest_ = reader.bare(output.size % width);
  }

  void undo(Isa isa, const Memories& memories) const override {
    const MutableBytes output = memories.output(output_);
    const unsigned width = filter_.format.width;
    std::array<const std::uint8_t*, widest_element> planes{};
    for (unsigned i = 0; i < width; ++i) planes[i] = memories.input(planes_[i]).data();
    undo_filter(isa, filter_, planes.data(), output.size() / width, output.data());
    copy_bytes(output.last(rest_.size).data(), memories.input(rest_));
  }

  [[nodiscard]] std::string name() const override { return describe(filter_); }
  [[nodiscard]] std::string stream_name(std::size_t index) const override {
    return index < filter_.format.width ? "plane " + std::to_string(index) : "rest";
  }
  [[nodiscard]] std::size_t memory() const override { return sizeof *this; }

 private:
  Filter filter_;
  Region output_;
  std::array<Region, widest_element> planes_;
  Region rest_;  ///< The bytes after the last whole element.
};

}  // namespace

std::unique_ptr<Step> read_filter(PartReader& reader, const PartPlace& place) {
  return std::make_unique<FilterStep>(reader, place.output);
}

}  // namespace aivf::detail
