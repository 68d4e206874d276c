// One way to write some parts, held back so that it can be weighed against others.
#pragma once

#include <cstddef>
#include <vector>

#include "base/cpu.hpp"
#include "transform/part_writer.hpp"

namespace aivf::detail {

class Draft final : public PartWriter {
 public:
  /// Takes its memory from `owner`.
  explicit Draft(PartWriter& owner) : owner_(&owner) {}

  ByteVector& fields() override { return fields_; }
  void stream(Bytes symbols) override { pieces_.push_back({symbols, fields_.size(), false}); }
  void bare(Bytes bytes) override { pieces_.push_back({bytes, fields_.size(), true}); }
  Arena& arena() override { return owner_->arena(); }

  /// The expected size once it is coded, given that of each symbol stream. Something `scale` times
  /// as long would have the same fields.
  template <class StreamBits>
  [[nodiscard]] float bits(float scale, const StreamBits& stream_bits) const {
    float bits = 8 * static_cast<float>(fields_.size()) / scale;
    for (const Piece& piece : pieces_)
      bits += piece.is_bare ? 8 * static_cast<float>(piece.bytes.size()) : stream_bits(piece.bytes);
    return bits;
  }

  /// Whether it is a single part that leaves `symbols` as they are.
  [[nodiscard]] bool is_just(Bytes symbols) const {
    return pieces_.size() == 1 && pieces_[0].bytes.data() == symbols.data() &&
           pieces_[0].bytes.size() == symbols.size();
  }

  void hand_to(PartWriter& writer) const;

 private:
  struct Piece {
    Bytes bytes;
    std::size_t field_position;
    bool is_bare;
  };

  PartWriter* owner_;
  ByteVector fields_;
  std::vector<Piece> pieces_;
};

}  // namespace aivf::detail
