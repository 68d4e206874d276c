#include "aivf/design.hpp"

#include <vector>

#include "binding.hpp"
#include "signal_check.hpp"

namespace binding {
namespace {

template <class Item>
std::vector<Item> vector_of(py::handle items) {
  std::vector<Item> result;
  for (const py::handle item : items) result.push_back(item.cast<Item>());
  return result;
}

py::list list_of(const std::vector<unsigned>& numbers) {
  py::list list;
  for (const unsigned number : numbers) list.append(number);
  return list;
}

/// A source without memory is one row, with None for `next_states`.
aivf::Design design(py::handle rows, py::handle next_states, py::handle given) {
  aivf::MarkovSource source;
  for (const py::handle row : rows) source.weights.push_back(vector_of<std::string>(row));
  const bool has_memory = !next_states.is_none();
  if (has_memory) {
    for (const py::handle row : next_states) source.next_states.push_back(vector_of<unsigned>(row));
  }
  aivf::DesignOptions options;
  options.size = number<unsigned>(given, "size");
  options.exact = number<bool>(given, "exact");
  options.shape = shape_named(given.attr("shape"));
  options.solver = solver_named(given.attr("solver"));
  options.max_trees = number<unsigned>(given, "trees");
  options.types = vector_of<unsigned>(given.attr("types"));
  options.insist = number<bool>(given, "insist");
  SignalCheck signals;
  options.progress = [&](const aivf::DesignProgress& /*progress*/) {
    return signals.may_go_on([] {});
  };
  return signals.run([&] {
    return has_memory ? aivf::design_markov(source, options)
                      : aivf::design(source.weights.at(0), options);
  });
}

py::dict figures(const aivf::Design& design) {
  py::list symbols;
  for (const auto& symbol : design.symbols) {
    symbols.append(py::make_tuple(symbol.index, symbol.probability));
  }
  py::list trees;
  for (const auto& tree : design.trees) {
    trees.append(
        py::make_tuple(tree.type, tree.state, tree.stationary_probability, tree.expected_length));
  }
  py::list certificate;
  for (const std::string& fraction : design.certificate) certificate.append(fraction);
  py::dict all;
  all["symbols"] = symbols;
  all["trees"] = trees;
  all["types"] = list_of(design.types);
  all["certificate"] = certificate;
  all["expected_length"] = design.expected_length;
  all["expected_length_exact"] = design.expected_length_exact;
  all["upper_bound"] = design.upper_bound;
  all["proven_optimal"] = design.proven_optimal;
  all["rate"] = design.rate;
  all["entropy"] = design.entropy;
  all["huffman_rate"] = design.huffman_rate;
  all["tunstall_length"] = design.tunstall_length ? py::cast(*design.tunstall_length) : py::none();
  all["memoryless_length"] =
      design.memoryless ? py::cast(design.memoryless->expected_length) : py::none();
  all["solver"] = name_of(design.solver);
  all["oracle_calls"] = design.oracle_calls;
  return all;
}

py::list dictionary(const aivf::Design& design, unsigned type) {
  py::list words;
  for (const aivf::Design::Word& word : design.dictionary(type)) {
    words.append(py::make_tuple(list_of(word.symbols), word.probability, word.next_type));
  }
  return words;
}

std::string to_dot(const aivf::Design& design, py::handle names) {
  return aivf::to_dot(design, vector_of<std::string>(names));
}

}  // namespace

void add_design(py::module_& module) {
  py::class_<aivf::Design>(module, "Design", py::module_local())
      .def(py::init(&design))
      .def("figures", figures)
      .def("dictionary", dictionary)
      .def("to_dot", binding::to_dot);
}

}  // namespace binding
