// The constants of docs/format.md.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace aivf::detail {

constexpr std::array<std::uint8_t, 4> stream_magic{0x8a, 'A', 'V', 'F'};
constexpr std::array<std::uint8_t, 4> saved_code_magic{0x8a, 'A', 'V', 'C'};
/// The newest version. Each reads as the next does, but with more values reserved.
constexpr std::uint8_t format_version = 3;
constexpr std::uint8_t first_format_version = 1;
constexpr std::uint8_t oldest_written_version = 2;
constexpr std::uint8_t saved_code_version = 1;
constexpr std::uint8_t content_checksum_flag = 1;
constexpr std::size_t stream_header_size = stream_magic.size() + 2;

/// For CompressOptions::format.
constexpr std::uint8_t version_to_write(unsigned format) {
  return format == 0 || format > format_version ? format_version
                                                : static_cast<std::uint8_t>(format);
}

constexpr std::uint8_t end_record = 0;
constexpr std::uint8_t block_record = 1;
constexpr std::uint8_t index_record = 2;
/// A decoder that does not know a record of this kind or above skips it.
constexpr std::uint8_t first_optional_record = 128;

constexpr unsigned size_check_size = 2;
constexpr unsigned head_check_size = 4;
constexpr unsigned content_check_size = 8;
constexpr unsigned chain_check_size = 4;
constexpr unsigned compact_check_size = 4;

/// A compact stream must not end in its content, which might look like an end mark from behind.
constexpr std::uint8_t compact_closing_byte = 0;

constexpr std::size_t max_index_entries = 128;
/// Full pages reach more blocks than 2^63 bytes can hold.
constexpr unsigned index_level_count = 9;

constexpr std::size_t max_head_size = std::size_t{1} << 22;
constexpr std::size_t max_block_content = std::size_t{1} << 26;
constexpr std::size_t code_slot_count = 64;

/// How a symbol stream is stored.
enum class StreamForm : std::uint8_t { one_slice = 0, many_slices = 1, runs = 2, parts = 3 };

/// A stream of the form `parts` lies inside at most this many such streams, itself among them.
constexpr unsigned max_nesting = 4;

/// All the symbol streams of a block together. Version 1 cannot reach it.
constexpr std::size_t most_symbols_for(std::size_t content_size) { return 16 * content_size + 256; }

/// A slice begins with the slot of its code, or with one of these.
constexpr std::uint8_t constant_slice = 254;
constexpr std::uint8_t stored_slice = 255;

}  // namespace aivf::detail
