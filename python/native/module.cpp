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
    case aivf::ErrorKind::wrong_dictionary: return "WrongDictionaryError";
    case aivf::ErrorKind::cancelled:        break;  // Ctrl-C raises its own exception.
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

void warn(const std::string& message) {
  const WithGil gil;
  if (PyErr_WarnEx(PyExc_RuntimeWarning, message.c_str(), 2) != 0) throw py::error_already_set();
}

aivf::Model model_named(py::handle name) {
  std::string names;
  for (const aivf::ModelName& model : aivf::model_names()) {
    if (name.equal(py::str(model.name))) return model.model;
    names.append(names.empty() ? "" : ", ").append(model.name);
  }
  reject("model must be one of " + names + ", not " + std::string(py::repr(name)));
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

aivf::CompressOptions compress_options(py::handle given, py::handle elements) {
  aivf::CompressOptions options;
  options.level = number<int>(given, "level");
  options.model = model_named(given.attr("model"));
  options.stride = number<unsigned>(given, "stride");
  options.states = number<unsigned>(given, "states");
  options.block_size = number<std::size_t>(given, "block_size");
  options.long_matches = number<bool>(given, "long");
  options.checksum = number<bool>(given, "checksum");
  options.threads = number<unsigned>(given, "threads");
  options.bits = number<unsigned>(given, "bits");
  if (!given.attr("shape").is_none()) options.shape = shape_named(given.attr("shape"));
  if (!given.attr("solver").is_none()) options.solver = solver_named(given.attr("solver"));
  options.verify = number<bool>(given, "verify");
  if (!given.attr("format").is_none()) options.format = number<unsigned>(given, "format");
  options.dictionary = dictionary_in(given);
  options.on_warning = warn;
  options.elements.size = number<unsigned>(elements, "size");
  options.elements.big_endian = number<bool>(elements, "big_endian");
  if (number<bool>(elements, "integer")) options.elements.kind = aivf::ElementKind::integer;
  if (number<bool>(elements, "floating")) options.elements.kind = aivf::ElementKind::floating;
  return options;
}

aivf::DecompressOptions decompress_options(py::handle given) {
  aivf::DecompressOptions options;
  if (!given.attr("memory_limit").is_none()) {
    options.memory_limit = number<std::size_t>(given, "memory_limit");
  }
  options.threads = number<unsigned>(given, "threads");
  options.single_stream = number<bool>(given, "single_stream");
  options.dictionary = dictionary_in(given);
  return options;
}

}  // namespace binding

PYBIND11_MODULE(_native, module) {
  pybind11::register_local_exception_translator(binding::translate);
  module.attr("version") = aivf::version();
  module.attr("PIECE_SIZE") = binding::piece_size;
  binding::add_streams(module);
  binding::add_reading(module);
  binding::add_writing(module);
  binding::add_dictionary(module);
  binding::add_design(module);
}
