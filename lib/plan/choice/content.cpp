#include "plan/choice/content.hpp"

#include <utility>

#include "plan/choice/modeller.hpp"

namespace aivf::detail {

MatchParser& Content::parser(bool is_scout) {
  const int number = writer.level().parser;
  std::unique_ptr<MatchParser>& parser = workshop_.parsers[is_scout ? 0 : number];
  if (!parser) {
    parser =
        MatchParser::for_level(writer.isa(), is_scout ? std::min(number, default_parser) : number);
  }
  if (!std::exchange(has_begun_[is_scout ? 1 : 0], true)) parser->begin_block(bytes, repeats);
  return *parser;
}

}  // namespace aivf::detail
