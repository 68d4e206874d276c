#include <utility>

#include "binding.hpp"

namespace binding {
namespace {

/// Its class in aivfz._errors.
const char* class_of(aivf::ErrorKind kind) {
  // clang-format off
  switch (kind) {
    case aivf::ErrorKind::invalid_argument: return "InvalidArgumentError";
    case aivf::ErrorKind::wrong_format:     return "FormatError";
    case aivf::ErrorKind::unsupported:      return "UnsupportedError";
    case aivf::ErrorKind::corrupt:          return "CorruptError";
    case aivf::ErrorKind::truncated:        return "TruncatedError";
    case aivf::ErrorKind::over_limit:
    case aivf::ErrorKind::output_too_small: return "LimitError";
    case aivf::ErrorKind::infeasible:       return "InfeasibleError";
    default:                                break;  // Ctrl-C raises its own exception.
  }
  // clang-format on
  return "Error";
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const aivf::Error& error) {
    const py::object type = py::module_::import("aivfz._errors").attr(class_of(error.kind()));
    PyErr_SetString(type.ptr(), error.what());
  }
}

}  // namespace

void reject(const std::string& message) {
  throw aivf::Error(aivf::ErrorKind::invalid_argument, message);
}

aivf::ShapeKind shape_named(py::handle name) {
  if (name.equal(py::str("ladder"))) return aivf::ShapeKind::ladder;
  if (name.equal(py::str("huffman"))) return aivf::ShapeKind::huffman;
  reject("shape must be 'ladder' or 'huffman', not " + std::string(py::repr(name)));
}

const char* name_of(aivf::Solver solver) {
  if (solver == aivf::Solver::automatic) return "auto";
  return solver == aivf::Solver::iterative ? "iterative" : "ellipsoid";
}

aivf::Solver solver_named(py::handle name) {
  using enum aivf::Solver;
  for (const aivf::Solver solver : {automatic, iterative, ellipsoid}) {
    if (name.equal(py::str(name_of(solver)))) return solver;
  }
  reject("solver must be 'auto', 'iterative' or 'ellipsoid', not " + std::string(py::repr(name)));
}

}  // namespace binding

PYBIND11_MODULE(_native, module) {
  pybind11::register_local_exception_translator(binding::translate);
  module.attr("version") = aivf::version();
  binding::add_streams(module);
  binding::add_design(module);
}
