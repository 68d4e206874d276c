#include "plan/text/prospect.hpp"

#include <algorithm>

#include "plan/text/syntax/characters.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t windows = 4;
constexpr std::size_t window_share = 48;
constexpr std::size_t least_window = 512;
constexpr std::size_t most_window = 8192;

/// Text is likely to gain if it has so many values, for each byte and in all, and they are numbers
/// whose leads mostly recur, or else short and with leads that recur even more.
constexpr float least_density = 1.0F / 128;
constexpr float least_values = 4096;
constexpr float least_digits = 0.125F;
constexpr float most_new_leads = 0.4F;
constexpr float longest_name = 24;

/// If the lines of a text have many values and all the same number, that number, or else 0. Each
/// place is then a slot, even where keys recur within a line.
unsigned values_in_each_line(Isa isa, Bytes text, Syntax syntax, LeadGraph& graph) {
  constexpr unsigned least_in_line = 16;
  graph.walk(isa, text, syntax);
  std::vector<bool> begins_line;
  for (const LeadGraph::Edge& edge : graph.edges)
    begins_line.push_back(std::any_of(edge.text, edge.text + edge.size, is_line_end));
  std::vector<unsigned> counts;
  for (const LeadGraph::Id edge : std::span(graph.taken.data(), graph.count)) {
    if (begins_line[edge]) counts.push_back(0);
    if (!counts.empty()) ++counts.back();
  }
  // The last line is cut short.
  const bool is_regular = counts.size() > 3 && std::equal(&counts[1], &counts.back(), &counts[0]);
  return is_regular && counts[0] >= least_in_line ? counts[0] : 0;
}

}  // namespace

std::optional<Prospect> look_at(Isa isa, bool is_thorough, Bytes text, Syntax syntax,
                                LeadGraph& graph) {
  if (syntax.kind == Syntax::reads) return Prospect{syntax};
  const std::size_t stretch = text.size() / windows;
  const std::size_t window =
      std::min(stretch, std::clamp(stretch / window_share, least_window, most_window));
  ByteVector sample;
  for (std::size_t i = 0; i < windows; ++i)
    append_bytes(sample, text.subspan(i * stretch + (stretch - window) / 2, window));
  graph.walk(isa, sample, syntax);

  std::size_t value_bytes = graph.begins.data()[graph.count];
  auto digits =
      static_cast<std::size_t>(std::ranges::count_if(Bytes(sample).first(value_bytes), is_digit));
  for (const LeadGraph::Edge& edge : graph.edges) {
    value_bytes -= edge.count * edge.size;
    digits -= edge.count * std::count_if(edge.text, edge.text + edge.size, is_digit);
  }
  const auto share = [](std::size_t part, std::size_t whole) {
    return static_cast<float>(part) / static_cast<float>(whole + 1);
  };
  const float density = share(graph.count, sample.size());
  const float new_leads = share(graph.edges.size(), graph.count);
  const bool has_enough =
      density > least_density && density * static_cast<float>(text.size()) > least_values;
  const bool has_numbers = share(digits, value_bytes) > least_digits && new_leads < most_new_leads;
  const bool has_names =
      share(value_bytes, graph.count) < longest_name && 3 * new_leads < most_new_leads;
  const bool may_gain = syntax.kind == Syntax::rows || graph.slots.size() < graph.count;
  if (!(has_enough && (has_numbers || has_names)) && !(is_thorough && may_gain))
    return std::nullopt;
  if (syntax.kind == Syntax::words)
    syntax.values = values_in_each_line(isa, text.last(sample.size()), syntax, graph);
  return Prospect{syntax, density};
}

}  // namespace aivf::detail
