#include "stream/block_checker.hpp"

#include <algorithm>

#include "code/definition.hpp"

namespace aivf::detail {

Verdict BlockChecker::check(Isa isa, const CompressOptions& options,
                            const EncodedBlock& block) try {
  BlockRecord record;
  for (const Bytes piece : block.body) record.body_size += piece.size();
  if (record.body_size >= block.content.size()) return {};  // It will be stored anyway.
  record.stream.version = version_to_write(options.format);
  record.content_size = block.content.size();
  record.content_check = {block.content_checksum, options.checksum ? content_check_size : 0};
  description_.clear();
  write_definitions(description_, {});
  append_bytes(description_, block.parts);
  record.description = description_;

  const auto find_code = [&](std::uint8_t slot) -> std::shared_ptr<const Code> {
    const auto entry = std::ranges::find(block.codes, slot, &BookEntry::slot);
    if (entry == block.codes.end()) return nullptr;
    if (verifies(options)) return read_code(*entry, record.stream.version);
    return {*entry, &(*entry)->made().code};
  };
  // The other half is for the codes that earlier blocks have left in the slots.
  const BlockLayout layout =
      parse_block(record, std::cref(find_code), DecompressOptions{}.memory_limit / 2);
  if (verifies(options)) compare(isa, layout, block);
  return {"", Workspace{}.memory_with(layout)};
} catch (const Error& error) {
  return {error.what()};
}

std::shared_ptr<const Code> BlockChecker::read_code(const std::shared_ptr<BookEntry>& entry,
                                                    unsigned version) {
  ReadCode& kept = codes_[entry->slot()];
  if (kept.entry.lock() != entry)
    kept = {entry, std::make_shared<Code>(read_definition(entry->made().definition, version))};
  return kept.code;
}

void BlockChecker::compare(Isa isa, const BlockLayout& layout, const EncodedBlock& block) {
  constexpr std::size_t table_memory = std::size_t{4} << 20;
  std::uint8_t* end = workspace_.body.reserve(layout.body_size);
  for (const Bytes piece : block.body) end = std::ranges::copy(piece, end).out;
  std::uint8_t* const content = workspace_.content.reserve(layout.content_size);
  workspace_.decoder.keep_tables_within(table_memory);
  workspace_.decoder.decode(isa, layout, workspace_.body.data(), content);
  if (std::memcmp(content, block.content.data(), layout.content_size) != 0)
    throw_corrupt("a block decodes to other content");
}

}  // namespace aivf::detail
