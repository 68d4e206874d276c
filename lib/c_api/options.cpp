#include <algorithm>
#include <array>
#include <climits>
#include <optional>
#include <string>

#include "c_api/boundary.hpp"

namespace aivf::detail::c_api {
namespace {

// In the order of their C constants.
constexpr auto shapes =
    std::to_array<std::optional<ShapeKind>>({std::nullopt, ShapeKind::ladder, ShapeKind::huffman});
constexpr auto solvers = std::to_array<std::optional<Solver>>(
    {std::nullopt, Solver::automatic, Solver::iterative, Solver::ellipsoid});
constexpr auto element_kinds =
    std::to_array({ElementKind::unknown, ElementKind::integer, ElementKind::floating});

void set(aivf_options& options, aivf_option option, std::uint64_t value) {
  const auto out_of_range = [value] {
    return Error(ErrorKind::invalid_argument,
                 "the value " + std::to_string(value) + " is out of range for the option");
  };
  const auto at_most = [&](std::size_t most) {
    if (value > most) throw out_of_range();
    return static_cast<unsigned>(value);
  };
  const auto one_of = [&](const auto& choices) { return choices[at_most(choices.size() - 1)]; };
  CompressOptions& compress = options.compress;
  switch (option) {
    case AIVF_OPTION_LEVEL:
      compress.level = static_cast<int>(at_most(INT_MAX));
      return;
    case AIVF_OPTION_THREADS:
      compress.threads = options.decompress.threads = at_most(INT_MAX);
      return;
    case AIVF_OPTION_MEMORY_LIMIT:
      options.decompress.memory_limit = std::min<std::uint64_t>(value, SIZE_MAX);
      return;
    case AIVF_OPTION_CHECKSUM:
      compress.checksum = at_most(1) == 1;
      return;
    case AIVF_OPTION_MODEL:
      for (const ModelName& model : model_names()) {
        if (model.c_constant != value) continue;
        compress.model = model.model;
        return;
      }
      throw out_of_range();
    case AIVF_OPTION_STRIDE:
      compress.stride = at_most(INT_MAX);
      return;
    case AIVF_OPTION_BITS:
      compress.bits = at_most(INT_MAX);
      return;
    case AIVF_OPTION_SHAPE:
      compress.shape = one_of(shapes);
      return;
    case AIVF_OPTION_SOLVER:
      compress.solver = one_of(solvers);
      return;
    case AIVF_OPTION_MAX_TREES:
      compress.max_trees = at_most(INT_MAX);
      return;
    case AIVF_OPTION_ADD_TYPE:
      compress.types.push_back(at_most(UINT8_MAX));
      return;
    case AIVF_OPTION_STATES:
      compress.states = at_most(INT_MAX);
      return;
    case AIVF_OPTION_TUNSTALL:
      compress.tunstall = at_most(1) == 1;
      return;
    case AIVF_OPTION_BLOCK_SIZE:
      compress.block_size = at_most(INT_MAX);
      return;
    case AIVF_OPTION_LONG_MATCHES:
      compress.long_matches = at_most(1) == 1;
      return;
    case AIVF_OPTION_SINGLE_STREAM:
      options.decompress.single_stream = at_most(1) == 1;
      return;
    case AIVF_OPTION_INSIST:
      compress.insist = at_most(1) == 1;
      return;
    case AIVF_OPTION_ELEMENT_SIZE:
      compress.elements.size = at_most(UINT_MAX);
      return;
    case AIVF_OPTION_ELEMENT_KIND:
      compress.elements.kind = one_of(element_kinds);
      return;
    case AIVF_OPTION_BIG_ENDIAN:
      compress.elements.big_endian = at_most(1) == 1;
      return;
    case AIVF_OPTION_VERIFY:
      compress.verify = at_most(1) == 1;
      return;
    case AIVF_OPTION_FORMAT:
      compress.format = at_most(INT_MAX);
      return;
  }
  throw Error(ErrorKind::invalid_argument, "this version of the library lacks the option");
}

}  // namespace
}  // namespace aivf::detail::c_api

using namespace aivf::detail::c_api;

aivf_status aivf_options_new(aivf_options** options, aivf_error* error) {
  return guarded(options, error, [] { return new aivf_options; });
}

void aivf_options_free(aivf_options* options) { delete options; }

aivf_status aivf_options_set(aivf_options* options, aivf_option option, uint64_t value,
                             aivf_error* error) {
  return guarded(error, [&] { set(required(options), option, value); });
}

aivf_status aivf_options_set_warning_handler(aivf_options* options, aivf_warning_handler handler,
                                             void* user, aivf_error* error) {
  return guarded(error, [&] {
    required(options).compress.on_warning = [handler, user](const std::string& message) {
      if (handler != nullptr) handler(user, message.c_str());
    };
  });
}
