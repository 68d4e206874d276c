// The contexts. All work is done without the GIL, so the package keeps each to one thread at a
// time.
#include <functional>
#include <tuple>
#include <vector>

#include "binding.hpp"

namespace binding {
namespace {

struct Compressor : aivf::Compressor {
  using aivf::Compressor::Compressor;
  std::vector<std::uint8_t> room;
};

/// Only push() is safe from another thread that writes to the input, as it works on copies.
template <class Context>
std::size_t push_all(Context& context, aivf::Bytes input, aivf::MutableBytes output) {
  const aivf::Progress pushed = context.push(input, output);
  if (pushed.done) {
    const aivf::Progress rest = context.finish(output.subspan(pushed.produced));
    if (rest.done) return pushed.produced + rest.produced;
  }
  throw aivf::Error(aivf::ErrorKind::output_too_small, "the output buffer is too small");
}

std::size_t decode(aivf::Decompressor& decompressor, aivf::Bytes input, bool is_frozen,
                   aivf::MutableBytes output) {
  return is_frozen ? decompressor.decompress(input, output) : push_all(decompressor, input, output);
}

py::object compress(Compressor& compressor, py::handle data, bool is_frozen) {
  const View input(data);
  const std::size_t bound = aivf::compress_bound(input.bytes().size());
  const auto fill = [&](aivf::MutableBytes output) {
    return is_frozen ? compressor.compress(input.bytes(), output)
                     : push_all(compressor, input.bytes(), output);
  };
  // A bytes object that is cut down gives its pages back, so each call would fault in new ones.
  // For a chunk, copying the stream out of room that is kept takes less time than that.
  constexpr std::size_t most_room_kept = std::size_t{5} << 20;
  if (bound > most_room_kept) return new_bytes(bound, fill);
  std::vector<std::uint8_t>& room = compressor.room;
  if (room.size() < bound) room.resize(bound);
  return bytes_of({room.data(), without_gil([&] { return fill(room); })});
}

py::object decompress(aivf::Decompressor& decompressor, py::handle data, bool is_frozen,
                      std::uint64_t max_size) {
  const View input(data);
  const std::uint64_t size = without_gil([&] { return aivf::content_size(input.bytes()); });
  if (size > max_size) {
    throw aivf::Error(aivf::ErrorKind::over_limit, "the content has " + std::to_string(size) +
                                                       " bytes, and max_size is " +
                                                       std::to_string(max_size));
  }
  return new_bytes(size, [&](aivf::MutableBytes output) {
    return decode(decompressor, input.bytes(), is_frozen, output);
  });
}

std::size_t decompress_into(aivf::Decompressor& decompressor, py::handle data, bool is_frozen,
                            py::handle out) {
  const View input(data);
  const View output(out, PyBUF_WRITABLE);
  return without_gil(
      [&] { return decode(decompressor, input.bytes(), is_frozen, output.bytes()); });
}

/// Whether two contiguous buffers share a byte.
bool overlap(py::handle first, py::handle second) {
  const View one(first);
  const View other(second);
  const aivf::Bytes a = one.bytes();
  const aivf::Bytes b = other.bytes();
  return std::less()(a.data(), b.data() + b.size()) && std::less()(b.data(), a.data() + a.size());
}

using Step = std::tuple<std::size_t, std::size_t, bool>;

template <class Context>
Step push(Context& context, py::handle data, py::handle out) {
  const View input(data);
  const View output(out, PyBUF_WRITABLE);
  const auto step = without_gil([&] { return context.push(input.bytes(), output.bytes()); });
  return {step.consumed, step.produced, step.done};
}

/// Takes no input, but has the form of push(), so that one loop drives all three calls.
template <class Context, auto step_of>
Step drain(Context& context, py::handle /*data*/, py::handle out) {
  const View output(out, PyBUF_WRITABLE);
  const auto step = without_gil([&] { return (context.*step_of)(output.bytes()); });
  return {step.consumed, step.produced, step.done};
}

template <class Context>
py::class_<Context> add_context(py::module_& module, const char* name) {
  return py::class_<Context>(module, name, py::module_local())
      .def("push", push<Context>)
      .def("flush", drain<Context, &Context::flush>)
      .def("finish", drain<Context, &Context::finish>);
}

}  // namespace

void add_streams(py::module_& module) {
  module.def("overlap", overlap);
  add_context<Compressor>(module, "Compressor")
      .def(py::init([](py::handle given, py::handle elements) {
        return Compressor(compress_options(given, elements));
      }))
      .def("compress", compress);
  add_context<aivf::Decompressor>(module, "Decompressor")
      .def(py::init([](py::handle given) { return aivf::Decompressor(decompress_options(given)); }))
      .def("at_end", &aivf::Decompressor::at_end)
      .def("decompress", decompress)
      .def("decompress_into", decompress_into);
}

}  // namespace binding
