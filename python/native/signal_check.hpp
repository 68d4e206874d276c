#pragma once

#include <chrono>
#include <optional>
#include <thread>

#include "binding.hpp"

namespace binding {

/// Lets Ctrl-C stop long work, through the library's progress callbacks.
class SignalCheck {
 public:
  /// Now and then runs Python's signal handlers, and `also` with the GIL. False once one has
  /// raised.
  template <class Also>
  bool may_go_on(const Also& also) {
    // Taking the GIL can mean waiting 5 ms for another thread.
    constexpr std::chrono::milliseconds interval{100};
    const bool is_due = std::chrono::steady_clock::now() - last_ >= interval;
    if (raised_ || !is_due || std::this_thread::get_id() != caller_) return !raised_;
    const WithGil gil;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      also();
    } catch (const py::error_already_set& error) {
      raised_ = error;
    }
    last_ = std::chrono::steady_clock::now();
    return !raised_;
  }

  /// Runs `work` without the GIL, and raises what stopped it.
  template <class Work>
  auto run(const Work& work) {
    caller_ = std::this_thread::get_id();
    try {
      auto result = without_gil(work);
      if (!raised_) return result;
    } catch (const aivf::Error&) {
      if (!raised_) throw;
    }
    throw py::error_already_set(*raised_);
  }

 private:
  std::chrono::steady_clock::time_point last_;
  std::optional<py::error_already_set> raised_;
  std::thread::id caller_;
};

}  // namespace binding
