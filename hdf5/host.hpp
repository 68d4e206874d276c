// The HDF5 library that has loaded the plugin.
//
// A process may hold several, such as the system's, h5py's and netCDF's, whose identifiers mean
// nothing to each other. So the plugin links to none, and looks each function up in the one that
// called it. The few declarations that this takes have not changed since HDF5 1.10.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "aivf/stream.hpp"

namespace hdf5 {

using Id = std::int64_t;

class Host {
 public:
  /// `caller` is an address in the library's code.
  explicit Host(const void* caller);
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;
  ~Host();

  /// False for a program that holds HDF5 statically and does not export it.
  [[nodiscard]] bool is_reachable() const;

  /// The values of a filter in a dataset's creation properties.
  [[nodiscard]] std::vector<unsigned> values(Id properties, int filter) const;
  void set_values(Id properties, int filter, const std::vector<unsigned>& values) const;
  /// The bytes of a chunk as they reach the filter, or 0 if an earlier filter may change that.
  [[nodiscard]] std::uint64_t chunk_size(Id properties, Id type, int filter) const;
  /// No hint if an earlier filter has rearranged the elements.
  [[nodiscard]] aivf::ElementHint elements(Id properties, Id type, int filter) const;

  /// Puts a message on the library's error stack.
  void report(const char* message) const;

 private:
  [[nodiscard]] void* find(const char* name) const;
  template <class Result, class... Arguments>
  Result call(const char* name, Arguments... arguments) const;
  [[nodiscard]] std::vector<int> filters_before(Id properties, int filter) const;

  void* library_ = nullptr;
};

}  // namespace hdf5
