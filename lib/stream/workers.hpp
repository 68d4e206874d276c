// Threads that run tasks in the order in which they were given.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace aivf::detail {

struct Task {
  std::function<void()> work;
  std::exception_ptr error;  ///< What `work` threw; valid once the task is done.
  bool done = true;          ///< Guarded by the workers' mutex.
};

class Workers {
 public:
  /// 0 is one for each core. Threads start only when there is work for them.
  explicit Workers(unsigned threads);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  [[nodiscard]] unsigned thread_count() const { return wanted_; }

  /// Runs the task on the calling thread if `here` is set, or if there is no other.
  void start(Task& task, bool here);
  bool is_done(const Task& task);
  void wait_for(const Task& task);
  /// Marks the tasks that have not begun as done, without running them.
  void drop_waiting();

 private:
  void serve();

  unsigned wanted_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable has_work_;
  std::condition_variable has_result_;
  std::deque<Task*> waiting_;
  unsigned idle_ = 0;
  bool closing_ = false;
};

}  // namespace aivf::detail
