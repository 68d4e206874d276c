// Giving up the GIL, and calling Python, in a way that survives the interpreter's exit.
//
// Before Python 3.14, a daemon thread that asks for the GIL during the exit is ended by unwinding
// its stack. That aborts the process at the first destructor, or frees objects without the GIL.
// Here such a thread sleeps for ever instead, as it does in later versions.
#pragma once

#include <Python.h>

namespace binding {

/// Like PyObject_CallObject().
PyObject* call_python(PyObject* function, PyObject* arguments);

class WithoutGil {
 public:
  WithoutGil();
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil();
};

/// For a callback from the library, on the thread that gave up the GIL.
class WithGil {
 public:
  WithGil();
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;
  ~WithGil();
};

template <class Work>
auto without_gil(const Work& work) {
  const WithoutGil released;
  return work();
}

}  // namespace binding
