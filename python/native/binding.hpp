// What the parts of aivfz._native share. The module is private: the package checks and converts
// arguments in Python, and leaves only the work to it.
#pragma once

#include <pybind11/pybind11.h>

#include <optional>
#include <string>

#include "aivf/stream.hpp"
#include "gil.hpp"

namespace binding {

namespace py = pybind11;

/// Small enough to stay in the cache, and large enough that Python's share of the time is slight.
constexpr std::size_t piece_size = std::size_t{256} << 10;

void add_streams(py::module_& module);
void add_reading(py::module_& module);
void add_writing(py::module_& module);
void add_dictionary(py::module_& module);
void add_design(py::module_& module);

[[noreturn]] void reject(const std::string& message);

/// The attribute of `options`, or an error that names it.
template <class Number>
Number number(py::handle options, const char* name) {
  try {
    return options.attr(name).cast<Number>();
  } catch (const py::cast_error&) {
    reject(std::string(name) + " cannot be " + std::string(py::repr(options.attr(name))));
  }
}

inline py::object checked(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

template <class... Arguments>
py::object call(py::handle function, const Arguments&... arguments) {
  return checked(call_python(function.ptr(), py::make_tuple(arguments...).ptr()));
}

/// Keeps an object's contiguous bytes in place.
class View {
 public:
  explicit View(py::handle object, int flags = PyBUF_SIMPLE) {
    if (PyObject_GetBuffer(object.ptr(), &view_, flags) != 0) throw py::error_already_set();
  }
  View(const View&) = delete;
  View& operator=(const View&) = delete;
  ~View() { PyBuffer_Release(&view_); }

  [[nodiscard]] aivf::MutableBytes bytes() const {
    return {static_cast<std::uint8_t*>(view_.buf), static_cast<std::size_t>(view_.len)};
  }

 private:
  Py_buffer view_{};
};

inline py::bytes bytes_of(aivf::Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Lets `fill` write straight into a bytes object, which is then cut to the size that it returns.
template <class Fill>
py::object new_bytes(std::uint64_t room, const Fill& fill) {
  if (room > PY_SSIZE_T_MAX / 2) throw std::bad_alloc();
  py::object bytes = checked(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(room)));
  const aivf::MutableBytes output(reinterpret_cast<std::uint8_t*>(PyBytes_AS_STRING(bytes.ptr())),
                                  room);
  const std::size_t size = without_gil([&] { return fill(output); });
  PyObject* resized = bytes.release().ptr();
  _PyBytes_Resize(&resized, static_cast<Py_ssize_t>(size));
  return checked(resized);
}

aivf::CompressOptions compress_options(py::handle given, py::handle elements);
aivf::DecompressOptions decompress_options(py::handle given);
std::optional<aivf::Dictionary> dictionary_in(py::handle options);
aivf::ShapeKind shape_named(py::handle name);
aivf::Solver solver_named(py::handle name);
const char* name_of(aivf::Solver solver);

}  // namespace binding
