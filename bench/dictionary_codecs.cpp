#include "dictionary_codecs.hpp"

#include <xxhash.h>
#include <zdict.h>
#include <zstd.h>

#include <cstring>
#include <stdexcept>

namespace bench {
namespace {

class AivfzItems final : public Codec {
 public:
  AivfzItems(const aivf::Dictionary& dictionary, bool checksum)
      : compressor_({.checksum = checksum, .dictionary = dictionary}),
        decompressor_({.dictionary = dictionary}) {}

  [[nodiscard]] std::size_t bound(std::size_t size) const override {
    return aivf::compress_bound(size);
  }
  std::size_t compress(Bytes input, MutableBytes output) override {
    return compressor_.compress(input, output);
  }
  std::size_t decompress(Bytes input, MutableBytes output) override {
    return decompressor_.decompress(input, output);
  }

 private:
  aivf::Compressor compressor_;
  aivf::Decompressor decompressor_;
};

/// Its dictionary is digested once, which is zstd's fastest way.
class ZstdItems final : public Codec {
 public:
  ZstdItems(const Buffer& dictionary, bool checksum)
      : for_compressing_(ZSTD_createCDict(dictionary.data(), dictionary.size(), 3), ZSTD_freeCDict),
        for_decoding_(ZSTD_createDDict(dictionary.data(), dictionary.size()), ZSTD_freeDDict) {
    if (!for_compressing_ || !for_decoding_ || !compressor_ || !decompressor_)
      throw std::bad_alloc();
    checked(ZSTD_CCtx_refCDict(compressor_.get(), for_compressing_.get()));
    checked(ZSTD_CCtx_setParameter(compressor_.get(), ZSTD_c_checksumFlag, checksum ? 1 : 0));
  }

  [[nodiscard]] std::size_t bound(std::size_t size) const override {
    return ZSTD_compressBound(size);
  }
  std::size_t compress(Bytes input, MutableBytes output) override {
    return checked(ZSTD_compress2(compressor_.get(), output.data(), output.size(), input.data(),
                                  input.size()));
  }
  std::size_t decompress(Bytes input, MutableBytes output) override {
    return checked(ZSTD_decompress_usingDDict(decompressor_.get(), output.data(), output.size(),
                                              input.data(), input.size(), for_decoding_.get()));
  }

 private:
  static std::size_t checked(std::size_t result) {
    return ZSTD_isError(result) == 0 ? result : throw std::runtime_error(ZSTD_getErrorName(result));
  }

  std::unique_ptr<ZSTD_CDict, decltype(&ZSTD_freeCDict)> for_compressing_;
  std::unique_ptr<ZSTD_DDict, decltype(&ZSTD_freeDDict)> for_decoding_;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> compressor_{ZSTD_createCCtx(),
                                                                   ZSTD_freeCCtx};
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> decompressor_{ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx};
};

}  // namespace

// Without its flag for stored splits, a definition ends before them: docs/format-dictionaries.md.
aivf::Dictionary with_proportional_trees(const aivf::Dictionary& dictionary) {
  constexpr std::size_t front_size = 9;
  constexpr unsigned numbers_before_symbols = 9;
  constexpr std::uint8_t stored_splits_flag = 8;
  Buffer saved = dictionary.save();
  std::size_t at = front_size;
  const auto skip_number = [&] {
    while (saved.at(at++) >= 0x80) continue;
  };
  for (unsigned i = 0; i < numbers_before_symbols; ++i) skip_number();
  at += 1 + saved.at(at);
  skip_number();
  saved.at(at + 1) &= ~stored_splits_flag;
  const XXH64_hash_t hash = XXH3_64bits(saved.data(), saved.size() - sizeof hash);
  std::memcpy(&saved[saved.size() - sizeof hash], &hash, sizeof hash);
  return aivf::Dictionary::load(saved);
}

std::unique_ptr<Codec> make_aivfz(const aivf::Dictionary& dictionary, bool checksum) {
  return std::make_unique<AivfzItems>(dictionary, checksum);
}

Buffer train_zstd(const Items& items, std::size_t size) {
  Buffer dictionary(size);
  size = ZDICT_trainFromBuffer(dictionary.data(), size, items.text.data(), items.sizes.data(),
                               static_cast<unsigned>(items.sizes.size()));
  dictionary.resize(ZDICT_isError(size) == 0 ? size : 0);
  return dictionary;
}

std::unique_ptr<Codec> make_zstd_with(const Buffer& dictionary, bool checksum) {
  return std::make_unique<ZstdItems>(dictionary, checksum);
}

}  // namespace bench
