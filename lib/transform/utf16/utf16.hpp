// UTF-16 text as UTF-8, in which lines, words and numbers can be found.
#pragma once

#include <memory>

#include "transform/part_writer.hpp"
#include "transform/step.hpp"

namespace aivf::detail {

/// Any bytes will do, since each unit of two is written by itself, surrogates too.
void write_utf16(PartWriter& writer, bool big_endian, Bytes text);

std::unique_ptr<Step> read_utf16(PartReader& reader, const PartPlace& place);

}  // namespace aivf::detail
