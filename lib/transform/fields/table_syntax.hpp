// The syntax of tables, lists and integers, written and read. Fields and leads are made of these.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <span>
#include <string>

#include "transform/fields/table.hpp"
#include "transform/part_writer.hpp"
#include "transform/step.hpp"

namespace aivf::detail {

class TableWriter {
 public:
  TableWriter(PartWriter& writer, PartModel model) : writer_(writer), model_(model) {}

  /// For leads only, and before all else. `lists` are those that will be written, in order.
  void write_pool(std::span<const StringList<Bytes>* const> lists);

  void write(const Table<Bytes>& table);
  void write(const StringList<Bytes>& strings);
  void write(const Integers<Bytes>& integers, StreamHint::Kind kind = StreamHint::ranks);

 private:
  [[nodiscard]] bool is_pooled(const StringList<Bytes>& strings) const;
  void write(const Column<Bytes>& column);

  PartWriter& writer_;
  PartModel model_;
};

class TableParser {
 public:
  /// For a part of `size` bytes. It reads the pool if the model has one.
  TableParser(PartReader& reader, PartModel model, std::size_t size);

  Table<Region> read_table();
  StringList<Region> read_strings(std::size_t count);
  Integers<Region> read_integers(std::size_t count);

 private:
  Column<Region> read_column(std::size_t place, std::size_t count, std::size_t rows);

  PartReader& reader_;
  ByteReader& fields_;
  PartModel model_;
  std::size_t size_;
  Region pool_;  ///< What is left of it.
  std::size_t columns_left_ = max_columns;
  std::size_t values_left_;
};

/// For Step::stream_name(), where the streams of so many columns come before the `others`.
std::string name_of_stream(std::size_t index, std::size_t columns,
                           std::initializer_list<const char*> others);

}  // namespace aivf::detail
