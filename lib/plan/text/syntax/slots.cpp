// Tells from the lead before a value which other values it is like.
#include <algorithm>

#include "plan/text/syntax/characters.hpp"
#include "plan/text/syntax/syntax.hpp"

namespace aivf::detail {
namespace {

/// The values of a longer row all share a slot, and so do the later ones of a longer list.
constexpr std::uint32_t longest_row = 384;
constexpr std::uint32_t longest_list = 32;

/// The samples of VCF, which are all alike, begin at this place.
constexpr std::uint32_t first_sample = 9;

/// What the end of a lead says, back to its last comma or line.
struct Ending {
  std::uint32_t key = 0;  ///< A hash of its last few characters, without spaces and brackets.
  std::uint32_t commas = 0;
  unsigned brackets = 0;  ///< Opening ones.
  bool has_words = false;
  bool begins_line = false;  ///< An indented line goes on with the one before.
  bool begins_tuple = false;
};

Ending ending_of(Bytes lead) {
  constexpr unsigned key_size = 16;
  // The N'text' of SQL has no word before it.
  if (lead.size() > 1 && lead.back() == '\'' && lead.end()[-2] == 'N')
    lead = lead.first(lead.size() - 2);
  Ending ending;
  unsigned hashed = 0;
  for (std::size_t i = lead.size(); i-- > 0;) {
    const std::uint8_t byte = lead[i];
    if (is_line_end(byte) || (byte == '\t' && lead.size() == 1)) {
      ending.begins_line = i + 1 == lead.size() || lead[i + 1] > ' ';
      if (ending.has_words || ending.begins_line) break;
    } else if (byte == ',') {
      ending.begins_tuple = ending.brackets > 0;
      if (ending.has_words || ending.begins_tuple) break;
      ++ending.commas;
    } else if (byte == '[' || byte == '(') {
      ending.brackets += ending.commas == 0 ? 1 : 0;
    } else if (byte > ' ' && ending.commas == 0) {
      ending.has_words |= is_letter(byte);
      if (hashed++ < key_size) ending.key = 31 * ending.key + byte;
    }
  }
  return ending;
}

}  // namespace

Slot slot_after(const Syntax& syntax, Slot before, Bytes lead) {
  if (lead.empty()) return {};
  if (syntax.kind == Syntax::reads)
    return lead.back() > ' ' ? Slot{lead.back(), 0} : Slot{before.key, 1};
  const Ending ending = ending_of(lead);
  if (syntax.values > 0) {
    const bool is_first = std::ranges::any_of(lead, is_line_end) ||
                          (syntax.values > longest_row && !syntax.has_lists);
    return {
        ending.has_words ? ending.key : 0,
        is_first ? 0 : std::min(before.place + 1, syntax.has_lists ? first_sample : longest_row)};
  }
  const std::uint32_t key = ending.has_words || ending.begins_line ? ending.key : before.key;
  // A list of tuples of whole numbers is often a point and the steps from it, as in TopoJSON.
  const Bytes next(lead.data() + lead.size(), sizeof(std::uint64_t));
  if (ending.brackets > 1 && std::ranges::count(next, '.') == 0) return {key, longest_list / 2};
  if (ending.has_words || ending.begins_line || ending.begins_tuple) return {key, 0};
  // The strings of a list are alike, whereas its numbers are mostly coordinates.
  if (ending.commas == 1 && lead.front() == '"' && lead.back() == '"') return before;
  return {key, std::min(before.place + std::max(ending.commas, 1U), longest_list)};
}

}  // namespace aivf::detail
