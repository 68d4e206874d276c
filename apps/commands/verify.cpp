#include "commands/verify.hpp"

#include <algorithm>
#include <vector>

#include "cli/failure.hpp"
#include "commands/pump.hpp"

namespace aivfz {

void verify(const Output& output, const Input& source, const aivf::DecompressOptions& options,
            Console& console) {
  const auto failure = [&](const std::string& cause) {
    return FileError(source.name(), "kept, because " + output.name() +
                                        " would not have decoded to it (" + cause + ")");
  };
  std::vector<std::uint8_t> original;
  std::uint64_t compared = 0;
  const Sink compare = [&](aivf::Bytes decoded) {
    original.resize(decoded.size());
    while (!decoded.empty()) {
      const std::size_t count = source.read_at(compared, {original.data(), decoded.size()});
      if (count == 0 || !std::equal(original.data(), original.data() + count, decoded.data()))
        throw failure("the content differs; was the file changed meanwhile?");
      compared += count;
      decoded = decoded.subspan(count);
    }
  };

  Input written = output.read_back();
  ProgressLine progress(console, "checking " + output.name(), written.expected_size(), true);
  aivf::Decompressor decompressor({.threads = options.threads, .dictionary = options.dictionary});
  try {
    Pump().decompress(decompressor, written, progress, compare);
  } catch (const aivf::Error& error) {
    throw failure(error.what());
  }
  if (compared != source.bytes_read()) throw failure("the length differs");
}

}  // namespace aivfz
