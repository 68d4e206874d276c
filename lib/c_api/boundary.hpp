// What crosses between C and C++: checked pointers one way, statuses the other.
#pragma once

#include <cstddef>
#include <cstdint>

#include "aivf.h"
#include "aivf/stream.hpp"

struct aivf_options {
  aivf::CompressOptions compress;
  aivf::DecompressOptions decompress;
};

namespace aivf::detail::c_api {

/// Call from a catch block.
aivf_status report_current_exception(aivf_error* error) noexcept;

template <class Body>
aivf_status guarded(aivf_error* error, const Body& body) noexcept {
  try {
    body();
    return AIVF_OK;
  } catch (...) {
    return report_current_exception(error);
  }
}

[[noreturn]] void throw_null_argument();

template <class T>
T& required(T* pointer) {
  if (pointer == nullptr) throw_null_argument();
  return *pointer;
}

/// Stores what `make` returns, or zero if it throws.
template <class Result, class Make>
aivf_status guarded(Result* result, aivf_error* error, const Make& make) noexcept {
  return guarded(error, [&] {
    required(result) = Result{};
    *result = make();
  });
}

inline Bytes readable(const void* data, std::size_t size) {
  if (data == nullptr && size != 0) throw_null_argument();
  return {static_cast<const std::uint8_t*>(data), size};
}

inline MutableBytes writable(void* data, std::size_t size) {
  if (data == nullptr && size != 0) throw_null_argument();
  return {static_cast<std::uint8_t*>(data), size};
}

}  // namespace aivf::detail::c_api
