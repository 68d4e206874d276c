// Text as leads and values: each lead is followed by the next row of the table that it names.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "transform/fields/table.hpp"
#include "transform/part_writer.hpp"
#include "transform/step.hpp"

namespace aivf::detail {

constexpr std::size_t max_leads = 4096;

template <class Stream>
struct Leads {
  std::vector<Table<Stream>> tables;
  StringList<Stream> texts;  ///< Of each lead.
  Integers<Stream> targets;  ///< The table of each lead.
  Integers<Stream> order;    ///< The lead of each row.
};

/// Writes a whole part, of which `leads` make the `size` bytes.
void write_leads(PartWriter& writer, std::size_t size, const Leads<Bytes>& leads);

std::unique_ptr<Step> read_leads(PartReader& reader, const PartPlace& place);

}  // namespace aivf::detail
