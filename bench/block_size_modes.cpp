// Random access, and repeats that lie far apart: what the size of a block trades between.
#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <stdexcept>

#include "aivf/reader.hpp"
#include "comparison.hpp"
#include "modes.hpp"
#include "process.hpp"

namespace bench {
namespace {

constexpr std::size_t block_size = std::size_t{64} << 10;
constexpr std::size_t read_size = std::size_t{4} << 10;
constexpr double microsecond = 1e-6;

/// Independent zstd frames. Their table is kept aside and not counted, and like a Reader it keeps
/// the last one that it decoded.
class Frames {
 public:
  Frames(Bytes content, bool checksum) : zstd_(make_zstd(3, checksum)), frame_(block_size) {
    Buffer room(zstd_->bound(block_size));
    for (std::size_t at = 0; at < content.size(); at += block_size) {
      const Bytes block = content.subspan(at, std::min(block_size, content.size() - at));
      frames_.emplace_back(room.data(), room.data() + zstd_->compress(block, room));
      bytes_ += frames_.back().size();
    }
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  /// The range lies in one frame.
  std::size_t read(std::size_t offset, MutableBytes output) {
    if (decoded_ != offset / block_size)
      zstd_->decompress(frames_[decoded_ = offset / block_size], frame_);
    std::copy_n(&frame_[offset % block_size], output.size(), output.data());
    return output.size();
  }

 private:
  std::unique_ptr<Codec> zstd_;
  std::vector<Buffer> frames_;
  Buffer frame_;
  std::size_t decoded_ = SIZE_MAX;
  std::size_t bytes_ = 0;
};

struct Seeking {
  std::size_t reads = 0;
  std::size_t bytes = 0;
  std::size_t zstd_bytes = 0;
  double first_seconds = 0;  ///< With a new reader, which has met no code yet.
  double seconds = 0;
  double zstd_seconds = 0;
};

template <class Source>
double time_reads(Source& source, Bytes content, const std::vector<std::size_t>& offsets) {
  Buffer piece(read_size);
  return seconds_of([&] {
    for (const std::size_t offset : offsets) {
      if (source.read(offset, piece) != read_size ||
          !std::equal(piece.begin(), piece.end(), &content[offset])) {
        throw std::runtime_error("a read gave other bytes than were compressed");
      }
    }
  });
}

Seeking seek_in(const Run& run, Bytes content) {
  const Buffer stream =
      aivf::compress(content, {.checksum = run.checksum, .block_size = block_size});
  Frames frames(content, run.checksum);
  std::mt19937_64 random(content.size());
  std::vector<std::size_t> offsets(2 * (content.size() / block_size + 1));
  for (std::size_t& offset : offsets) offset = random() % (content.size() / read_size) * read_size;
  Seeking found{offsets.size(), stream.size(), frames.bytes(), forever, forever, forever};
  for (unsigned i = 0; i < run.effort.runs; ++i) {
    const aivf::Reader reader(stream);
    found.first_seconds = std::min(found.first_seconds, time_reads(reader, content, offsets));
    found.seconds = std::min(found.seconds, time_reads(reader, content, offsets));
    found.zstd_seconds = std::min(found.zstd_seconds, time_reads(frames, content, offsets));
  }
  return found;
}

Line line_of(const std::string& name, const Seeking& found) {
  const double unit = microsecond * static_cast<double>(found.reads);
  return {{"file", "file", name},
          {"bytes", "bytes", found.bytes},
          {"read_microseconds", "us a read", figure(found.seconds, unit), 1},
          {"size_vs_zstd3", "/ zstd-3|size",
           figure(static_cast<double>(found.bytes), static_cast<double>(found.zstd_bytes)), 3},
          {"first_reads_vs_zstd3", "/ zstd-3|new reader",
           figure(found.zstd_seconds, found.first_seconds)},
          {"reads_vs_zstd3", "/ zstd-3|used reader", figure(found.zstd_seconds, found.seconds)}};
}

/// Opens a stream of `mib` MiB through a callback, and reads from the block in its middle. All its
/// other blocks are zeros, which are quick to make and count as much in the index.
Line time_opening(const Run& run, Bytes block, std::size_t mib) {
  const std::size_t blocks = (mib << 20) / block_size;
  const Buffer zeros(block_size);
  Buffer room(aivf::compress_bound(4 * block_size));
  Buffer stream;
  const auto keep = [&](const aivf::Progress& progress) {
    stream.insert(stream.end(), room.data(), room.data() + progress.produced);
  };
  aivf::Compressor compressor(
      {.model = aivf::Model::bytes, .checksum = run.checksum, .block_size = block_size});
  for (std::size_t i = 0; i < blocks; ++i)
    keep(compressor.push(i == blocks / 2 ? block : zeros, room));
  keep(compressor.finish(room));

  std::size_t fetched = 0;
  const auto read_at = [&](std::uint64_t offset, MutableBytes buffer) {
    fetched += buffer.size();
    std::copy_n(&stream[offset], buffer.size(), buffer.data());
    return buffer.size();
  };
  constexpr unsigned opens_per_run = 20;
  Buffer piece(read_size);
  double seconds = forever;
  for (unsigned i = 0; i < opens_per_run * run.effort.runs; ++i) {
    fetched = 0;
    seconds = std::min(
        seconds, seconds_of([&] {
          piece.resize(aivf::Reader(stream.size(), read_at).read(blocks / 2 * block_size, piece));
        }));
  }
  if (!std::ranges::equal(piece, block.first(read_size)))
    throw std::runtime_error("a read gave other bytes than were compressed");
  return {{"mib", "MiB", mib},
          {"blocks", "blocks", blocks},
          {"fetched_bytes", "bytes fetched", fetched},
          {"microseconds", "us", figure(seconds, microsecond), 1}};
}

}  // namespace

void compare_seeking(Run& run) {
  Buffer some_block;
  for (const Folder& folder : run.folders) {
    Table table{"seek",
                fmt::format("{}: random reads of 4 KiB from blocks of 64 KiB", folder.name),
                {{"folder", "", folder.name}},
                {}};
    Seeking total;
    for_each_file(folder, run.faults, [&](const std::string& name, Bytes content) {
      if (content.size() < read_size) return;
      if (some_block.empty())
        some_block.assign(content.data(), content.data() + std::min(block_size, content.size()));
      const Seeking found = seek_in(run, content);
      if (!run.brief) table.lines.push_back(line_of(name, found));
      total = {total.reads + found.reads,           total.bytes + found.bytes,
               total.zstd_bytes + found.zstd_bytes, total.first_seconds + found.first_seconds,
               total.seconds + found.seconds,       total.zstd_seconds + found.zstd_seconds};
    });
    if (total.reads == 0) continue;
    table.lines.push_back(line_of("total", total));
    run.publish(table);
  }
  if (some_block.empty()) throw std::runtime_error("no file has the 4 KiB for a read");
  some_block.resize(block_size);
  const std::size_t mib = run.size_mib != 0 ? run.size_mib : 100;
  constexpr std::size_t growth = 103;  // From 100 MiB to just over 10 GiB.
  run.publish({"opening",
               "opening a stream, and one read",
               {},
               {time_opening(run, some_block, mib), time_opening(run, some_block, growth * mib)}});
}

void compare_long_matches(Run& run) {
  const std::vector<Row> rows{
      aivfz_row("long", "aivfz --long", {.checksum = run.checksum, .long_matches = true}),
      {"zstd-3-long",
       "zstd -3 --long",
       false,
       [&] { return make_zstd(3, run.checksum, true); },
       {}}};
  Table table{"long", "aivfz --long on copies that lie far apart", {}, {}};
  const auto add_line = [&](const std::string& name, Bytes once, unsigned copies) {
    Buffer input;
    for (unsigned i = 0; i < copies; ++i) input.insert(input.end(), once.begin(), once.end());
    const Comparison found{name, input.size(), 0, run.compare(name, input, rows, run.effort)};
    const Result* ours = found.find("long");
    if (ours == nullptr) return;
    Line& line = table.lines.emplace_back(Line{
        {"input", "input", name},
        {"copies", "copies", std::size_t{copies}},
        {"bytes_once", "one copy", once.size()},
        {"bytes", "bytes", ours->bytes},
        {"compress_memory_mib", "MiB|compress", figure(ours->compress_memory, mebibyte), 0},
        {"decompress_memory_mib", "MiB|decode", figure(ours->decompress_memory, mebibyte), 0}});
    append_ratios(line, "vs_zstd3_long", "/ zstd -3 --long", found.ratios("long", "zstd-3-long"));
  };
  const std::size_t size = (run.size_mib != 0 ? run.size_mib : 9) << 20;
  Buffer noise(size);
  std::generate(noise.begin(), noise.end(), std::mt19937());
  add_line("random bytes", noise, 5);
  for (const Folder& folder : run.folders) {
    Buffer heads;
    for_each_file(folder, run.faults, [&](const std::string&, Bytes content) {
      content = content.first(std::min(content.size(), 3 * size / folder.files.size()));
      heads.insert(heads.end(), content.begin(), content.end());
    });
    add_line(folder.name, heads, 2);
  }
  run.publish(table);
}

}  // namespace bench
