// Figures that can be shown as text, Markdown or JSON.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace bench {

/// Nothing, words, a count or a measure.
using Value = std::variant<std::monostate, std::string, std::size_t, double>;

/// A figure that is unset, infinite or not a number is nothing.
Value figure(std::optional<double> number, double unit = 1);

struct Cell {
  std::string key;      ///< In JSON.
  std::string heading;  ///< For people; "group|name" spans two lines of text. Empty: JSON only.
  Value value;
  int decimals = 2;
};

using Line = std::vector<Cell>;

/// All lines have the same keys in the same order.
struct Table {
  std::string section;  ///< The JSON array that it goes into.
  std::string title;
  Line facts;  ///< What the title says, for JSON.
  std::vector<Line> lines;
};

/// These two leave out columns that have no values.
std::string to_text(const Table& table);
std::string to_markdown(const Table& table);

std::string to_json(const Line& facts, const std::vector<Table>& tables);

}  // namespace bench
