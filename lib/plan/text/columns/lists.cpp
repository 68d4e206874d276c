#include "plan/text/columns/lists.hpp"

#include "transform/fields/scan.hpp"

namespace aivf::detail {
namespace {

/// A line feed mostly costs nothing, as part of a match. But sizes that repeat cost nothing
/// either, and long strings are found sooner by their sizes.
constexpr std::size_t least_sized_mean = 64;
constexpr std::size_t rare_change = 32;

std::size_t count_line_feeds(Bytes bytes) {
  std::size_t count = 0;
  for (std::size_t done = 0; done < bytes.size(); done += 240) {
    std::uint8_t some = 0;
    for (const std::uint8_t byte :
         bytes.subspan(done, std::min<std::size_t>(240, bytes.size() - done)))
      some += byte == '\n' ? 1 : 0;
    count += some;
  }
  return count;
}

template <class Strings, class Copy>
StringList<Bytes> make_list(PartWriter& writer, const Strings strings, std::size_t count,
                            bool has_rows, Copy copy) {
  if (count == 0) return {};
  std::size_t size = strings[0].size();
  std::size_t changes = 0;
  for (std::size_t i = 1; i < count; ++i) {
    size += strings[i].size();
    changes += strings[i].size() != strings[i - 1].size() ? 1 : 0;
  }
  std::uint8_t* const bytes = writer.memory(size + count);
  const auto join = [&](std::size_t feed_size) {
    std::uint8_t* out = bytes;
    for (std::size_t i = 0; i < count; ++i) {
      const Bytes string = strings[i];
      copy(out, string);
      out[string.size()] = '\n';
      out += string.size() + feed_size;
    }
    return Bytes(bytes, out);
  };
  const bool has_even_sizes = rare_change * changes <= count && count >= rare_change;
  if (has_rows || (size < least_sized_mean * count && !has_even_sizes)) {
    const Bytes lines = join(1);
    if (count_line_feeds(lines) == count) return {count, ListForm::lines, {}, lines, has_rows};
  }
  return {count, ListForm::sized,
          make_integers(writer, count, [&](std::size_t i) { return strings[i].size(); }), join(0)};
}

}  // namespace

StringList<Bytes> make_list(PartWriter& writer, std::span<const Bytes> strings, bool has_rows) {
  return make_list(writer, strings, strings.size(), has_rows, copy_bytes);
}

StringList<Bytes> make_list(PartWriter& writer, Values values) {
  return make_list(writer, values, values.count, false, [](std::uint8_t* out, Bytes value) {
    std::memcpy(out, value.data(), scan_size);
    if (value.size() > scan_size) copy_bytes(out + scan_size, value.subspan(scan_size));
  });
}

}  // namespace aivf::detail
