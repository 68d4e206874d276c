#include "aivf/dictionary.hpp"

#include "binding.hpp"
#include "signal_check.hpp"

namespace binding {
namespace {

aivf::Dictionary load(py::handle saved) {
  const View view(saved);
  return without_gil([&] { return aivf::Dictionary::load(view.bytes()); });
}

py::tuple info(const aivf::Dictionary& dictionary) {
  const aivf::DictionaryInfo of = dictionary.info();
  return py::make_tuple(of.format_version, of.size, of.phrases, of.states, of.trees,
                        name_of(of.solver), of.expected_length, of.upper_bound, of.samples,
                        of.held_back_items, of.held_back_bytes, of.bytes_with, of.bytes_without);
}

class Trainer {
 public:
  /// `progress` must outlive it.
  Trainer(py::handle given, py::handle progress) : trainer_(options_of(given, progress)) {}

  void add(py::handle item) { trainer_.add(View(item).bytes()); }
  py::bytes finish() {
    return bytes_of(signals_.run([&] { return trainer_.finish().save(); }));
  }

 private:
  aivf::TrainOptions options_of(py::handle given, py::handle progress) {
    aivf::TrainOptions options;
    options.size = number<std::size_t>(given, "size");
    options.solver = solver_named(given.attr("solver"));
    options.states = number<unsigned>(given, "states");
    options.progress = [this, progress](double share) {
      return signals_.may_go_on([&] {
        if (!progress.is_none()) call(progress, share);
      });
    };
    return options;
  }

  SignalCheck signals_;
  aivf::Trainer trainer_;
};

}  // namespace

std::optional<aivf::Dictionary> dictionary_in(py::handle options) {
  const py::object given = options.attr("dictionary");
  if (given.is_none()) return std::nullopt;
  const py::object loaded = py::getattr(given, "_loaded", py::none());
  if (!py::isinstance<aivf::Dictionary>(loaded))
    throw py::type_error("dictionary must be an aivfz.Dictionary, which can load saved bytes");
  return loaded.cast<aivf::Dictionary>();
}

void add_dictionary(py::module_& module) {
  py::class_<aivf::Dictionary>(module, "Dictionary", py::module_local())
      .def(py::init(&load))
      .def("id", [](const aivf::Dictionary& dictionary) { return dictionary.id(); })
      .def("info", info);
  py::class_<Trainer>(module, "Trainer", py::module_local())
      .def(py::init<py::handle, py::handle>(), py::keep_alive<1, 3>())
      .def("add", &Trainer::add)
      .def("finish", &Trainer::finish);
}

}  // namespace binding
