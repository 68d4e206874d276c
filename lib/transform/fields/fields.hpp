// Text in fields: the rows of one table, with any other text in gaps between them.
#pragma once

#include <cstddef>
#include <memory>

#include "transform/fields/table.hpp"
#include "transform/part_writer.hpp"
#include "transform/step.hpp"

namespace aivf::detail {

template <class Stream>
struct Fields {
  Table<Stream> table;
  StringList<Stream> gaps;
  Integers<Stream> gap_places;  ///< For each gap, the rows since the gap before.
};

/// Writes a whole part, of which `fields` make the `size` bytes.
void write_fields(PartWriter& writer, std::size_t size, const Fields<Bytes>& fields);

std::unique_ptr<Step> read_fields(PartReader& reader, const PartPlace& place);

}  // namespace aivf::detail
