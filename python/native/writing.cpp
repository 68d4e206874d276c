// The state of a file that is written. Ctrl-C can strike between any call from Python and the use
// of its result, so whatever a step takes or gives is noted here, before that step returns.
#include <algorithm>
#include <stdexcept>
#include <vector>

#include "binding.hpp"

namespace binding {
namespace {

/// Each step makes a piece of the stream, which must be sent before the next step.
struct Encoder {
  Encoder(py::handle given, py::handle elements) : context(compress_options(given, elements)) {}

  template <class Call>
  aivf::Progress step(const Call& make_piece) {
    check_is_free();
    if (is_finished) throw py::value_error("I/O operation on closed file");
    // A context that throws forgets its stream.
    is_broken = true;
    const aivf::Progress progress = without_gil(make_piece);
    is_broken = false;
    pushed += progress.consumed;
    unsent = {room.data(), progress.produced};
    return progress;
  }

  /// Goes on after the first `taken` bytes. Returns how many are taken then, or -1 once nothing is
  /// left to take or to send.
  std::int64_t push(py::handle data, std::size_t taken) {
    // Ctrl-C takes effect between pushes.
    constexpr std::size_t most_at_once = std::size_t{4} << 20;
    if (is_broken || !unsent.empty()) return static_cast<std::int64_t>(taken);
    const View input(data);
    const aivf::Bytes rest = input.bytes().subspan(taken);
    const aivf::Progress progress =
        step([&] { return context.push(rest.first(std::min(rest.size(), most_at_once)), room); });
    if (progress.done && progress.consumed == rest.size() && unsent.empty()) return -1;
    return static_cast<std::int64_t>(taken + progress.consumed);
  }
  bool flush() {
    return step([&] { return context.flush(room); }).done;
  }
  bool finish() {
    return is_finished = is_finished || step([&] { return context.finish(room); }).done;
  }

  void skip(std::size_t count) {
    check_is_free();
    count = std::min(count, unsent.size());
    unsent = unsent.subspan(count);
    is_in_doubt = false;
  }

  /// Returns whether `write` took anything. None is nothing from a raw file, and all from others.
  bool send(py::handle write, bool is_raw) {
    const py::tuple arguments = py::make_tuple(bytes_of(unsent));
    is_in_doubt = is_writing = true;
    PyObject* result = call_python(write.ptr(), arguments.ptr());
    is_writing = false;
    const py::object count = checked(result);
    std::size_t taken = is_raw && count.is_none() ? 0 : unsent.size();
    if (PyLong_CheckExact(count.ptr())) taken = std::max<Py_ssize_t>(count.cast<Py_ssize_t>(), 0);
    skip(taken);
    return taken > 0;
  }

  /// A signal's handler may use the file in the middle of a write.
  void check_is_free() const {
    if (is_writing) throw std::runtime_error("reentrant call inside a write to an aivfz file");
  }

  aivf::Compressor context;
  std::vector<std::uint8_t> room = std::vector<std::uint8_t>(piece_size);
  aivf::Bytes unsent;
  std::uint64_t pushed = 0;
  bool is_writing = false;
  bool is_in_doubt = false;  ///< A write raised, and may have taken some.
  bool is_broken = false;
  bool is_finished = false;
};

}  // namespace

void add_writing(py::module_& module) {
  py::class_<Encoder>(module, "Encoder", py::module_local())
      .def(py::init<py::handle, py::handle>())
      .def("push", &Encoder::push)
      .def("flush", &Encoder::flush)
      .def("finish", &Encoder::finish)
      .def("send", &Encoder::send)
      .def("skip", &Encoder::skip)
      .def_property_readonly("unsent", [](const Encoder& encoder) { return encoder.unsent.size(); })
      .def_readonly("pushed", &Encoder::pushed)
      .def_readonly("is_in_doubt", &Encoder::is_in_doubt)
      .def_readwrite("is_broken", &Encoder::is_broken);
}

}  // namespace binding
