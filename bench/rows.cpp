// aivfz's rows, and the order of all rows.
#include <algorithm>
#include <utility>

#include "codec.hpp"

namespace bench {
namespace {

class Aivfz final : public Codec {
 public:
  explicit Aivfz(aivf::CompressOptions options) : options_(std::move(options)) {
    options_.on_design = [this](const aivf::DesignReport& report) { designs_.push_back(report); };
  }

  [[nodiscard]] std::size_t bound(std::size_t size) const override {
    return aivf::compress_bound(size);
  }

  std::size_t compress(Bytes input, MutableBytes output) override {
    if (!compressor_) compressor_ = std::make_unique<aivf::Compressor>(options_);
    designs_.clear();
    return compressor_->compress(input, output);
  }

  std::size_t decompress(Bytes input, MutableBytes output) override {
    if (!decompressor_) {
      decompressor_ = std::make_unique<aivf::Decompressor>(
          aivf::DecompressOptions{.threads = options_.threads});
    }
    return decompressor_->decompress(input, output);
  }

  [[nodiscard]] const std::vector<aivf::DesignReport>* designs() const override {
    return &designs_;
  }

 private:
  aivf::CompressOptions options_;
  std::vector<aivf::DesignReport> designs_;
  std::unique_ptr<aivf::Compressor> compressor_;
  std::unique_ptr<aivf::Decompressor> decompressor_;
};

class Copy final : public Codec {
 public:
  [[nodiscard]] std::size_t bound(std::size_t size) const override { return size; }

  std::size_t compress(Bytes input, MutableBytes output) override {
    std::copy(input.begin(), input.end(), output.begin());
    return input.size();
  }

  std::size_t decompress(Bytes input, MutableBytes output) override {
    return compress(input, output);
  }
};

std::vector<Row> aivfz_rows(bool checksum) {
  aivf::CompressOptions options;
  options.checksum = checksum;
  std::vector<Row> rows{aivfz_row("default", "aivfz with no flags", options)};
  for (const int level : {1, 2, 4, 5, 6, 7, 8, 9}) {
    auto leveled = options;
    leveled.level = level;
    const auto flag = std::to_string(-level);
    rows.push_back(aivfz_row("aivfz" + flag, "aivfz " + flag, leveled));
    rows.back().only_if_named = level != 1 && level != 4 && level != 6 && level != 9;
  }

  options.model = aivf::Model::markov;
  rows.push_back(aivfz_row("markov", "aivfz --model markov", options));
  options.model = aivf::Model::bytes;
  rows.push_back(aivfz_row("bytes", "aivfz --model bytes", options));
  for (const unsigned bits : {8U, 12U}) {
    options.bits = bits;
    const auto width = std::to_string(bits);
    auto classic = options;
    classic.shape = aivf::ShapeKind::ladder;
    classic.solver = aivf::Solver::automatic;
    rows.push_back(aivfz_row("classic-" + width, "aivfz --classic --bits " + width, classic));
    auto tunstall = options;
    tunstall.tunstall = true;
    rows.push_back(aivfz_row("tunstall-" + width, width + "-bit Tunstall codes", tunstall));
  }
  return rows;
}

}  // namespace

Row aivfz_row(std::string name, std::string description, const aivf::CompressOptions& options) {
  return {std::move(name), std::move(description), options.model == aivf::Model::bytes,
          [options] { return std::make_unique<Aivfz>(options); }, options};
}

std::vector<Row> all_rows(bool checksum) {
  auto rows = aivfz_rows(checksum);
  for (const auto& peers : {zstd_rows(checksum), xz_rows(checksum), block_rows(checksum)}) {
    rows.insert(rows.end(), peers.begin(), peers.end());
  }
  rows.push_back({"memcpy",
                  "a plain copy, never with a checksum",
                  false,
                  [] { return std::make_unique<Copy>(); },
                  {}});
  return rows;
}

}  // namespace bench
