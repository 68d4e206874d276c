#include "plan/choice/content.hpp"

#include <utility>

#include "plan/choice/modeller.hpp"

namespace aivf::detail {

MatchParser& Content::parser(bool is_scout) {
  std::unique_ptr<MatchParser>& parser = is_scout ? workshop_.scout : workshop_.parser;
  const int number = writer.level().parser;
  if (!parser) {
    parser =
        MatchParser::for_level(writer.isa(), is_scout ? std::min(number, default_parser) : number);
  }
  if (!std::exchange(has_begun_[is_scout ? 1 : 0], true)) parser->begin_block(bytes, repeats);
  return *parser;
}

}  // namespace aivf::detail
