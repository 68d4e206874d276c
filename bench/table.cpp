#include "table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace bench {
namespace {

struct Column {
  std::string group;
  std::string name;
  std::vector<std::string> texts;
  bool words = false;
  std::size_t width = 0;
};

std::string text_of(const Cell& cell) {
  if (const auto* words = std::get_if<std::string>(&cell.value)) return *words;
  if (const auto* count = std::get_if<std::size_t>(&cell.value)) return std::to_string(*count);
  const auto* measure = std::get_if<double>(&cell.value);
  return measure != nullptr ? fmt::format("{:.{}f}", *measure, cell.decimals) : "";
}

std::vector<Column> columns_of(const Table& table) {
  std::vector<Column> columns;
  if (table.lines.empty()) return columns;
  for (std::size_t i = 0; i < table.lines[0].size(); ++i) {
    const auto& heading = table.lines[0][i].heading;
    const auto bar = heading.find('|');
    Column column;
    column.group = bar == std::string::npos ? "" : heading.substr(0, bar);
    column.name = heading.substr(bar == std::string::npos ? 0 : bar + 1);
    for (const auto& line : table.lines) {
      column.texts.push_back(text_of(line[i]));
      column.words |= std::holds_alternative<std::string>(line[i].value);
      column.width = std::max(column.width, column.texts.back().size());
    }
    if (column.width == 0 || heading.empty()) continue;
    column.width = std::max(column.width, column.name.size());
    columns.push_back(column);
  }
  return columns;
}

/// The upper line of headings. Widens the columns of a group until its name fits over them.
std::string span_groups(std::vector<Column>& columns) {
  std::string line;
  for (std::size_t next = 0; next < columns.size();) {
    auto& first = columns[next];
    std::size_t width = first.width;
    for (++next; next < columns.size() && columns[next].group == first.group; ++next) {
      width += 2 + columns[next].width;
    }
    first.width += std::max(width, first.group.size()) - width;
    line += fmt::format("{:^{}}  ", first.group, width);
  }
  return line;
}

std::string escape_markdown(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("\\|*_`<[").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

}  // namespace

Value figure(std::optional<double> number, double unit) {
  return number && std::isfinite(*number / unit) ? Value(*number / unit) : Value();
}

std::string to_text(const Table& table) {
  auto columns = columns_of(table);
  std::vector<std::string> lines(table.lines.size() + 2);
  lines[0] = span_groups(columns);
  for (const auto& column : columns) {
    for (std::size_t i = 1; i < lines.size(); ++i) {
      const auto& text = i == 1 ? column.name : column.texts[i - 2];
      lines[i] += column.words ? fmt::format("{:<{}}  ", text, column.width)
                               : fmt::format("{:>{}}  ", text, column.width);
    }
  }
  std::string text = table.title + "\n";
  for (const auto& line : lines) {
    const auto last = line.find_last_not_of(' ');
    if (last != std::string::npos) text += line.substr(0, last + 1) + "\n";
  }
  return text + "\n";
}

std::string to_markdown(const Table& table) {
  std::vector<std::string> lines(table.lines.size() + 2, "|");
  std::string group;
  for (const auto& column : columns_of(table)) {
    const bool opens_group = !column.group.empty() && column.group != group;
    group = column.group;
    lines[0] += fmt::format(" {}{} |", opens_group ? group + ": " : "", column.name);
    lines[1] += column.words ? "---|" : "--:|";
    for (std::size_t i = 0; i < column.texts.size(); ++i) {
      lines[i + 2] += fmt::format(" {} |", escape_markdown(column.texts[i]));
    }
  }
  std::string text = fmt::format("### {}\n\n", escape_markdown(table.title));
  for (const auto& line : lines) text += line + "\n";
  return text + "\n";
}

}  // namespace bench
