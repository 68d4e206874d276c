// Decodes short slices whose code is even; see Code::is_even().
//
// Its codewords, joined, are the symbols' paths through the shape. So one small table, indexed by
// the next few choices, stands for all its trees, and the slices of several codes can share the
// lanes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "kernels/decode/decode.hpp"

namespace aivf::detail {

class EvenDecoder {
 public:
  /// Whether a code is even, and used for enough codewords to repay even so small a table.
  static bool suits(const Code& code, std::size_t codewords);

  static std::size_t memory_of_table();
  /// What the decoder will hold after decoding with so much for tables, and so many tasks.
  [[nodiscard]] std::size_t memory_with(std::size_t tables_size, std::size_t tasks) const;

  void clear();
  /// The codes are few.
  void add(const Code& code, const DecodeTask& task);
  /// Like decode_with_table(), stays inside each task's bounds and throws if its codewords hold too
  /// few symbols.
  void decode(Isa isa);

  /// Where the choices that index it lead.
  struct Entry {
    std::uint8_t length;
    std::uint8_t symbol;
  };

  struct Lane {
    const Code* code;
    const Entry* table;
    Bytes packed;
    std::size_t codewords;
    MutableBytes output;      ///< What is left of it.
    std::size_t choices = 0;  ///< That have been taken.
  };

 private:
  struct Job {
    std::size_t number;  ///< Of its code.
    DecodeTask task;
  };

  Buffer memory_;
  std::vector<const Code*> codes_;
  std::vector<Job> jobs_;
  std::vector<Lane> lanes_;
};

}  // namespace aivf::detail
