#include "host.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

namespace hdf5 {
namespace {

constexpr int shuffle_filter = 2;
constexpr int integer_class = 0;
constexpr int float_class = 1;
constexpr int big_endian_order = 1;
constexpr int most_dimensions = 32;
constexpr std::size_t most_values = 32;
constexpr std::size_t no_name = 0;
constexpr Id default_stack = 0;

}  // namespace

Host::Host(const void* caller) {
  Dl_info where{};
  if (dladdr(caller, &where) != 0) library_ = dlopen(where.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
}

Host::~Host() {
  if (library_ != nullptr) dlclose(library_);
}

void* Host::find(const char* name) const {
  return dlsym(library_ != nullptr ? library_ : RTLD_DEFAULT, name);
}

template <class Result, class... Arguments>
Result Host::call(const char* name, Arguments... arguments) const {
  const auto function = reinterpret_cast<Result (*)(Arguments...)>(find(name));
  const Result result = function != nullptr ? function(arguments...) : -1;
  if (result < 0) throw std::runtime_error(std::string(name) + " failed");
  return result;
}

bool Host::is_reachable() const { return find("H5Pmodify_filter") != nullptr; }

std::vector<unsigned> Host::values(Id properties, int filter) const {
  std::vector<unsigned> values(most_values);
  std::size_t count = values.size();
  unsigned flags = 0;
  call<int>("H5Pget_filter_by_id2", properties, filter, &flags, &count, values.data(), no_name,
            nullptr, nullptr);
  values.resize(std::min(count, most_values));
  return values;
}

void Host::set_values(Id properties, int filter, const std::vector<unsigned>& values) const {
  unsigned flags = 0;
  call<int>("H5Pget_filter_by_id2", properties, filter, &flags, nullptr, nullptr, no_name, nullptr,
            nullptr);
  call<int>("H5Pmodify_filter", properties, filter, flags, values.size(), values.data());
}

std::vector<int> Host::filters_before(Id properties, int filter) const {
  std::vector<int> filters;
  for (unsigned index = 0;; ++index) {
    unsigned flags = 0;
    const int found = call<int>("H5Pget_filter2", properties, index, &flags, nullptr, nullptr,
                                no_name, nullptr, nullptr);
    if (found == filter) return filters;
    filters.push_back(found);
  }
}

std::uint64_t Host::chunk_size(Id properties, Id type, int filter) const {
  for (const int earlier : filters_before(properties, filter)) {
    if (earlier != shuffle_filter) return 0;
  }
  std::array<std::uint64_t, most_dimensions> lengths{};
  const int rank = call<int>("H5Pget_chunk", properties, most_dimensions, lengths.data());
  auto size = static_cast<std::uint64_t>(call<std::ptrdiff_t>("H5Tget_size", type));
  for (int axis = 0; axis < rank; ++axis) size *= lengths.at(axis);
  return size;
}

aivf::ElementHint Host::elements(Id properties, Id type, int filter) const {
  aivf::ElementHint hint;
  const auto size = static_cast<unsigned>(call<std::ptrdiff_t>("H5Tget_size", type));
  // Single bytes may hold anything.
  if (size == 1 || !filters_before(properties, filter).empty()) return hint;
  hint.size = size;
  const int kind = call<int>("H5Tget_class", type);
  if (kind != integer_class && kind != float_class) return hint;
  hint.kind = kind == integer_class ? aivf::ElementKind::integer : aivf::ElementKind::floating;
  hint.big_endian = call<int>("H5Tget_order", type) == big_endian_order;
  return hint;
}

void Host::report(const char* message) const {
  using Push = int (*)(Id, const char*, const char*, unsigned, Id, Id, Id, const char*, ...);
  const auto push = reinterpret_cast<Push>(find("H5Epush2"));
  const auto* library = static_cast<const Id*>(find("H5E_ERR_CLS_g"));
  const auto* major = static_cast<const Id*>(find("H5E_PLINE_g"));
  const auto* minor = static_cast<const Id*>(find("H5E_CANTFILTER_g"));
  if (push != nullptr && library != nullptr && major != nullptr && minor != nullptr)
    push(default_stack, "aivfz", "filter", 0, *library, *major, *minor, "aivfz: %s", message);
}

}  // namespace hdf5
