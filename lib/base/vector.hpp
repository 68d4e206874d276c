// The compilers' portable vectors, which become whatever the target's vector unit has.
#pragma once

#include <cstddef>

namespace aivf::detail {

template <class Element, std::size_t bytes>
struct VectorType {
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias in a template.
  typedef Element Type __attribute__((vector_size(bytes)));
};

template <class Element, std::size_t bytes>
using Vector = typename VectorType<Element, bytes>::Type;

}  // namespace aivf::detail
