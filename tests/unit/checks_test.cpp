// What keeps a fault in the compressor out of the stream.
#include <doctest/doctest.h>

#include "stream/stream_writer.hpp"
#include "unit/samples.hpp"

using namespace aivf;
using namespace aivf::detail;
using namespace samples;

namespace {

/// Zeros as parts of one byte.
EncodedBlock in_many_parts(const Data& zeros) {
  EncodedBlock block{zeros, checksum(zeros), {}, {}, {}};
  for (std::size_t i = 0; i < zeros.size(); ++i)
    append_bytes(block.parts, Data{0, 1, 0, constant_slice, 0});
  return block;
}

}  // namespace

TEST_CASE("a block that decodes to something else is stored, with a warning") {
  Random random(1);
  Data content = text(random, 100000);
  std::vector<std::string> warnings;
  CompressOptions options{.model = Model::lz, .solver = Solver::iterative};
  options.on_warning = [&](const std::string& message) { warnings.push_back(message); };
  // By now the matches have been found, so this makes one of them false.
  options.on_design = [&](const DesignReport&) { content[90000] = '#'; };

  SUBCASE("on request") { options.verify = true; }
  SUBCASE("from level 4") { options.level = 4; }
  SUBCASE("without checksums") {
    options.verify = true;
    options.checksum = false;
  }
  const Data original = content;
  const Data stream = compress(content, options);
  CHECK((decompress(stream) == content));
  CHECK(inspect(stream).models.at(0).name == "stored");
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].starts_with("the block at byte 0 was stored"));

  content = original;
  options.verify = false;
  options.level = 3;
  CHECK((decompress(compress(content, options)) != content));
}

TEST_CASE("blocks after one that was stored still get their codes") {
  Random random(1);
  Data content = geometric(random, 0.3, 100000);
  unsigned warnings = 0;
  CompressOptions options{.model = Model::bytes, .solver = Solver::iterative};
  options.block_size = 16 << 10;
  options.verify = true;
  options.on_warning = [&](const std::string&) { ++warnings; };
  options.on_design = [&](const DesignReport&) { std::sort(&content[0], &content[99]); };
  const Data stream = compress(content, options);
  CHECK(warnings == 1);
  CHECK(stream.size() < content.size() / 2);
  CHECK((decompress(stream) == content));
}

TEST_CASE("without verification, a head is still held to the decoder's rules and limits") {
  const auto fault_of = [](const EncodedBlock& block) {
    return BlockChecker().check(select_isa(), {}, block).fault;
  };
  const Data few(100);
  EncodedBlock block = in_many_parts(few);
  CHECK(fault_of(block).empty());
  block.parts.pop_back();
  CHECK(fault_of(block).starts_with("corrupt"));
  CHECK(fault_of(in_many_parts(Data(2 << 20))).find("over the limit") != std::string::npos);
}

TEST_CASE("a block that needs more than the default memory is stored") {
  Random random(1);
  const Data content = text(random, 10000);
  unsigned warnings = 0;
  EncoderContext context({.on_warning = [&](const std::string&) { ++warnings; }});
  BlockEncoder encoder;
  encoder.encode(context, 0, content);
  Verdict verdict = BlockChecker().check(context.isa, context.options, encoder.result());
  REQUIRE(verdict.memory > content.size());
  for (const bool is_over : {false, true}) {
    if (is_over) verdict.memory = DecompressOptions{}.memory_limit;
    Data stream(compress_bound(content.size()));
    MutableBytes room = stream;
    StreamWriter writer(context);
    writer.add_block(encoder.result(), verdict, true);
    writer.copy_out(room);
    writer.add_end_mark();
    writer.copy_out(room);
    stream.resize(stream.size() - room.size());
    CHECK((decompress(stream) == content));
    CHECK((stream.size() > content.size()) == is_over);
    CHECK(warnings == (is_over ? 1 : 0));
  }
}
