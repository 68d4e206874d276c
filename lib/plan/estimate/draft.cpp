#include "plan/estimate/draft.hpp"

namespace aivf::detail {

void Draft::hand_to(PartWriter& writer) const {
  std::size_t handed = 0;
  for (const Piece& piece : pieces_) {
    append_bytes(writer.fields(), Bytes(fields_).subspan(handed, piece.field_position - handed));
    handed = piece.field_position;
    piece.is_bare ? writer.bare(piece.bytes) : writer.stream(piece.bytes);
  }
  append_bytes(writer.fields(), Bytes(fields_).subspan(handed));
}

}  // namespace aivf::detail
