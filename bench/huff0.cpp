// zstd's Huffman stage, called the way zstd calls it for literals, with nothing else around it.
#include <array>
#include <cstdint>

#include "block_codec.hpp"

// libzstd.a holds these but no installed header declares them. They have had this form since 1.5.4.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
unsigned HUF_isError(std::size_t result);
std::size_t HUF_compress4X_repeat(void* output, std::size_t room, const void* input,
                                  std::size_t size, unsigned largest_symbol, unsigned table_bits,
                                  void* workspace, std::size_t workspace_size, std::size_t* table,
                                  int* repeat, int flags);
std::size_t HUF_decompress4X_hufOnly_wksp(std::uint32_t* table, void* output, std::size_t size,
                                          const void* input, std::size_t input_size,
                                          void* workspace, std::size_t workspace_size, int flags);
std::size_t HUF_decompress4X_usingDTable(void* output, std::size_t size, const void* input,
                                         std::size_t input_size, const std::uint32_t* table,
                                         int flags);
}
// NOLINTEND(readability-identifier-naming)

namespace bench {
namespace {

constexpr std::size_t largest_block = std::size_t{128} << 10;
constexpr unsigned table_bits = 11;  // What zstd uses, and what its assembly loops need.
constexpr unsigned table_capacity_bits = 12;
constexpr int no_table = 0;     // HUF_repeat_none
constexpr int check_table = 1;  // HUF_repeat_check

/// HUF_flags_bmi2 also selects the assembly decoders.
int cpu_flags() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) return 1;
#endif
  return 0;
}

/// A block begins with a byte that says whether it brings a table or uses the previous one.
class Huff0 final : public BlockCodec {
 public:
  explicit Huff0(bool checksum) : BlockCodec(largest_block, checksum) {
    decode_table_[0] = table_capacity_bits * 0x01000001;
  }

 private:
  void restart() override { repeat_ = no_table; }

  std::size_t encode(Bytes block, MutableBytes output) override {
    const auto size = HUF_compress4X_repeat(
        &output[1], output.size() - 1, block.data(), block.size(), 255, table_bits,
        workspace_.data(), sizeof workspace_, encode_table_.data(), &repeat_, flags_);
    if (HUF_isError(size) != 0 || size == 0 || size + 1 >= block.size()) {
      repeat_ = no_table;
      return 0;
    }
    if (size == 1) {
      output[0] = block[0];
      return 1;
    }
    output[0] = repeat_ == no_table ? 1 : 0;
    repeat_ = check_table;
    return size + 1;
  }

  bool decode(Bytes coded, MutableBytes block) override {
    const auto bits = coded.subspan(1);
    const auto result =
        coded[0] != 0 ? HUF_decompress4X_hufOnly_wksp(decode_table_.data(), block.data(),
                                                      block.size(), bits.data(), bits.size(),
                                                      workspace_.data(), sizeof workspace_, flags_)
                      : HUF_decompress4X_usingDTable(block.data(), block.size(), bits.data(),
                                                     bits.size(), decode_table_.data(), flags_);
    return HUF_isError(result) == 0;
  }

  int flags_ = cpu_flags();
  int repeat_ = no_table;
  std::array<std::uint64_t, 2048> workspace_{};
  std::array<std::size_t, 257> encode_table_{};
  std::array<std::uint32_t, 1 + (1 << table_capacity_bits)> decode_table_{};
};

}  // namespace

std::unique_ptr<Codec> make_huff0(bool checksum) { return std::make_unique<Huff0>(checksum); }

}  // namespace bench
