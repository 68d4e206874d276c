#include "gil.hpp"

#include <chrono>
#include <thread>

namespace binding {
namespace {

/// Python's C functions throw nothing, so only the end of the thread can unwind through this.
class SleepIfUnwound {
 public:
  ~SleepIfUnwound() {
    while (!has_returned_) std::this_thread::sleep_for(std::chrono::hours(1));
  }
  void returned() { has_returned_ = true; }

 private:
  bool has_returned_ = false;
};

/// Python forgets which state is this thread's when it exits.
thread_local PyThreadState* waiting_thread = nullptr;

/// Inside a destructor, the compiler would abort without running the guard.
[[gnu::noinline]] void take_gil(PyThreadState* thread) {
  SleepIfUnwound guard;
  PyEval_RestoreThread(thread);
  guard.returned();
}

}  // namespace

PyObject* call_python(PyObject* function, PyObject* arguments) {
  SleepIfUnwound guard;
  PyObject* result = PyObject_CallObject(function, arguments);
  guard.returned();
  return result;
}

WithoutGil::WithoutGil() { waiting_thread = PyEval_SaveThread(); }
WithoutGil::~WithoutGil() { take_gil(waiting_thread); }

WithGil::WithGil() { take_gil(waiting_thread); }
WithGil::~WithGil() { waiting_thread = PyEval_SaveThread(); }

}  // namespace binding
