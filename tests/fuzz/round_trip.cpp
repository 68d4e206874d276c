// Any options and content round-trip, in the same bytes for every kernel and way of calling.
#include "fuzz/contents.hpp"

namespace aivf::testing {
namespace {

using namespace detail;

constexpr unsigned largest_scale = 18;

CompressOptions choose_options(Choices& choices) {
  CompressOptions options = strict_options();
  options.level = 1 + static_cast<int>(choices.below(9));
  const unsigned model = choices.below(20);
  const std::vector<ModelName> models = model_names();
  const ModelName named = model < models.size() ? models[model] : ModelName{};
  options.model = named.model;
  const unsigned stride = 1 + (choices.below(65535) >> choices.below(16));
  if (named.takes_stride) options.stride = stride;
  const bool is_markov = options.model == Model::markov;
  const unsigned bits = choices.below(32);
  if (bits >= 4 && bits <= 12 && !is_markov) options.bits = bits;
  if (model == 19)
    options.elements = {choices.below(20), static_cast<ElementKind>(choices.below(3)),
                        choices.below(2) == 0};
  options.checksum = choices.below(2) == 0;
  const unsigned shape = choices.below(4);
  if (shape < 2) options.shape = static_cast<ShapeKind>(shape);
  // Prescribed designs with long codewords are too slow to fuzz.
  const unsigned design = choices.below(16);
  if (options.bits > 8) return options;
  if (design == 1) options.solver = Solver::iterative;
  if (design == 2) options.max_trees = 1 + choices.below(8);
  if (design == 3) options.tunstall = options.shape != ShapeKind::huffman && !is_markov;
  if (design > 12) options.states = 1 + choices.below(64);
  return options;
}

void round_trip(Choices choices) {
  const CompressOptions options = choose_options(choices);
  const std::vector<Isa> isas = supported_isas();
  const Isa other_isa = isas[choices.below(static_cast<unsigned>(isas.size()))];
  const std::size_t piece_size = 1 + choices.below(65536);
  const ByteVector content = choose_content(choices, largest_scale);

  force_kernel(isas.back());
  ByteVector stream(compress_bound(content.size()));
  const auto error =
      error_of([&] { stream.resize(Compressor(options).compress(content, stream)); });
  if (error == ErrorKind::infeasible && (options.tunstall || options.max_trees > 0)) return;
  require(!error, "the content compresses within its bound");

  force_kernel(other_isa);
  Compressor compressor(options);
  const Outcome streamed = push_in_pieces(compressor, content, piece_size, piece_size);
  require(!streamed.error && streamed.content == stream, "all ways to compress agree");
  require_decodes_to(stream, content);
}

}  // namespace
}  // namespace aivf::testing

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  aivf::testing::round_trip(aivf::testing::Choices({data, size}));
  return 0;
}
