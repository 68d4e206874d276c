#include "stream/workers.hpp"

#include <algorithm>
#include <system_error>

#if defined(__linux__)
#include <sched.h>
#endif

namespace aivf::detail {
namespace {

constexpr unsigned most_threads = 256;

unsigned usable_cores() {
#if defined(__linux__)
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::thread::hardware_concurrency();
}

void run(Task& task) noexcept {
  try {
    task.work();
  } catch (...) {
    task.error = std::current_exception();
  }
}

}  // namespace

Workers::Workers(unsigned threads)
    : wanted_(std::clamp(threads == 0 ? usable_cores() : threads, 1U, most_threads)) {}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  has_work_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Workers::start(Task& task, bool here) {
  task.error = nullptr;
  std::unique_lock lock(mutex_);
  if (!here && wanted_ > 1 && idle_ <= waiting_.size() && threads_.size() < wanted_) {
    try {
      threads_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      // Under a tight ulimit, fewer threads give the same result.
      wanted_ = std::max(static_cast<unsigned>(threads_.size()), 1U);
    }
  }
  if (here || threads_.empty()) {
    lock.unlock();
    run(task);
    task.done = true;
    return;
  }
  waiting_.push_back(&task);
  task.done = false;
  has_work_.notify_one();
}

bool Workers::is_done(const Task& task) {
  const std::lock_guard lock(mutex_);
  return task.done;
}

void Workers::wait_for(const Task& task) {
  std::unique_lock lock(mutex_);
  has_result_.wait(lock, [&task] { return task.done; });
}

void Workers::drop_waiting() {
  const std::lock_guard lock(mutex_);
  for (Task* task : waiting_) task->done = true;
  waiting_.clear();
}

void Workers::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    ++idle_;
    has_work_.wait(lock, [this] { return closing_ || !waiting_.empty(); });
    --idle_;
    if (waiting_.empty()) return;
    Task& task = *waiting_.front();
    waiting_.pop_front();
    lock.unlock();
    run(task);
    lock.lock();
    task.done = true;
    has_result_.notify_all();
  }
}

}  // namespace aivf::detail
