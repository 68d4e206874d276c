// The state of a file that is read. As in writing.cpp, each step notes what it did.
#include <algorithm>
#include <exception>
#include <vector>

#include "aivf/reader.hpp"
#include "binding.hpp"

namespace binding {
namespace {

struct Decoder {
  explicit Decoder(py::handle given) : context(decompress_options(given)) {}

  /// Returns how many bytes `read` gave, or None if it did.
  py::object fetch(py::handle read, std::size_t size) {
    py::object got = call(read, size);
    if (got.is_none()) return got;
    const View view(got);
    input.assign(view.bytes().begin(), view.bytes().end());
    unread = input;
    fetched += input.size();
    if (!input.empty()) needs_input = false;
    return py::int_(input.size());
  }

  /// Adds up to a piece of content to a bytearray.
  template <class Call>
  void step(py::handle window, const Call& make_piece) {
    // A context that throws forgets its stream, which a later read must not take for the end.
    if (failure) std::rethrow_exception(failure);
    const auto size = static_cast<std::size_t>(PyByteArray_Size(window.ptr()));
    const auto resize = [&](std::size_t more) {
      if (PyByteArray_Resize(window.ptr(), static_cast<Py_ssize_t>(size + more)) != 0)
        throw py::error_already_set();
    };
    resize(piece_size);
    aivf::Progress progress;
    try {
      const View view(window, PyBUF_WRITABLE);
      progress = without_gil([&] { return make_piece(view.bytes().subspan(size)); });
    } catch (...) {
      failure = std::current_exception();
    }
    resize(progress.produced);
    unread = unread.subspan(progress.consumed);
    needs_input = progress.done;
    if (failure) std::rethrow_exception(failure);
  }

  void push(py::handle window) {
    step(window, [&](aivf::MutableBytes room) { return context.push(unread, room); });
  }
  void flush(py::handle window) {
    step(window, [&](aivf::MutableBytes room) { return context.flush(room); });
  }
  void finish(py::handle window) {
    step(window, [&](aivf::MutableBytes room) { return context.finish(room); });
    is_finished = needs_input;
  }

  aivf::Decompressor context;
  std::vector<std::uint8_t> input;
  aivf::Bytes unread;
  std::uint64_t fetched = 0;
  std::exception_ptr failure;
  bool needs_input = true;
  bool is_finished = false;
};

/// `read_at` must outlive the reader.
aivf::Reader make_reader(std::uint64_t size, py::handle read_at, py::handle given) {
  const auto read = [read_at](std::uint64_t offset, aivf::MutableBytes buffer) {
    const WithGil gil;
    const View got(call(read_at, offset, buffer.size()));
    const std::size_t count = std::min(got.bytes().size(), buffer.size());
    std::copy_n(got.bytes().begin(), count, buffer.begin());
    return count;
  };
  const aivf::DecompressOptions options = decompress_options(given);
  return without_gil([&] { return aivf::Reader(size, read, options); });
}

py::object read(const aivf::Reader& reader, std::uint64_t offset, std::size_t size) {
  return new_bytes(size, [&](aivf::MutableBytes output) { return reader.read(offset, output); });
}

}  // namespace

void add_reading(py::module_& module) {
  py::class_<Decoder>(module, "Decoder", py::module_local())
      .def(py::init<py::handle>())
      .def("fetch", &Decoder::fetch)
      .def("push", &Decoder::push)
      .def("flush", &Decoder::flush)
      .def("finish", &Decoder::finish)
      .def_readonly("fetched", &Decoder::fetched)
      .def_readonly("needs_input", &Decoder::needs_input)
      .def_readonly("is_finished", &Decoder::is_finished);
  py::class_<aivf::Reader>(module, "Reader", py::module_local())
      .def(py::init(&make_reader), py::keep_alive<1, 3>())
      .def("size", &aivf::Reader::size)
      .def("read", read);
}

}  // namespace binding
