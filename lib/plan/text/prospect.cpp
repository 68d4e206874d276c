#include "plan/text/prospect.hpp"

#include <algorithm>

#include "plan/text/syntax/characters.hpp"

namespace aivf::detail {
namespace {

constexpr std::size_t windows = 4;
constexpr std::size_t sample_share = 48;
constexpr std::size_t least_window = 512;
constexpr std::size_t most_window = 8192;

/// If the lines of a text have many values and all the same number, that number, or else 0. Each
/// place is then a slot, even where keys recur within a line.
unsigned values_in_each_line(Isa isa, Bytes text, Syntax syntax, LeadGraph& graph) {
  constexpr unsigned least_values = 16;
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
  return is_regular && counts[0] >= least_values ? counts[0] : 0;
}

}  // namespace

Prospect look_at(Isa isa, Bytes text, Syntax syntax, LeadGraph& graph) {
  const std::size_t stretch = text.size() / windows;
  const std::size_t window =
      std::min(stretch, std::clamp(stretch / sample_share, least_window, most_window));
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
  // Numbers gain from a column even if their leads vary. Other values must be short and regular.
  const std::size_t edges = graph.edges.size();
  const bool is_dense =
      graph.count * 128 > sample.size() && graph.count * text.size() > 4096 * sample.size();
  const bool has_numbers = 8 * digits > value_bytes && 5 * edges < 2 * graph.count;
  const bool has_names = value_bytes < 24 * graph.count && 8 * edges < graph.count;

  Prospect prospect{Promise::none, syntax};
  if (syntax.kind == Syntax::reads || (is_dense && (has_numbers || has_names))) {
    prospect.promise = Promise::much;
  } else if (syntax.kind == Syntax::rows || graph.slots.size() < graph.count) {
    prospect.promise = Promise::some;
  }
  constexpr std::size_t trial_values = 256;
  prospect.least_trial = std::clamp<std::size_t>(
      trial_values * graph.slots.size() * sample.size() / (graph.count + 1), 32 << 10, 256 << 10);
  if (syntax.kind == Syntax::words && prospect.promise == Promise::much) {
    prospect.syntax.values =
        values_in_each_line(isa, text.subspan(text.size() - sample.size()), syntax, graph);
  }
  return prospect;
}

}  // namespace aivf::detail
