// Rows and records of text round-trip, in the same bytes for every kernel.
#include "fuzz/records.hpp"

namespace aivf::testing {
namespace {

using namespace detail;

void round_trip(Choices choices) {
  // The lowest level that looks for them in short content.
  CompressOptions options = strict_options();
  options.level = 5;
  const unsigned size_class = choices.below(256);
  options.format = 2 + size_class % 2;
  const ByteVector content = choose_records(choices, 2048 + 64 * std::size_t{size_class});

  ByteVector first;
  for (const Isa isa : supported_isas()) {
    force_kernel(isa);
    const ByteVector stream = compress(content, options);
    if (first.empty()) first = stream;
    require(stream == first, "all kernels agree");
    require_decodes_to(stream, content);
  }
}

}  // namespace
}  // namespace aivf::testing

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  aivf::testing::round_trip(aivf::testing::Choices({data, size}));
  return 0;
}
