#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <semaphore>
#include <thread>

namespace reconstruct {

/// The threads that a caller and its workers may keep busy at once; 0 sets no limit. One is the caller's.
struct ThreadBudget {
  explicit ThreadBudget(int count = 0)
      : is_callers_alone(count == 1),
        turns(count > 1 ? std::make_shared<std::counting_semaphore<>>(count - 1) : nullptr) {}

  bool is_callers_alone;
  std::shared_ptr<std::counting_semaphore<>> turns;
};

/// A thread of low priority that does tasks in order. After a task has thrown, the rest are dropped, and
/// every post() and wait() throws the same. Where the budget has no thread for it, post() does the task
/// itself.
class Worker {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  explicit Worker(ThreadBudget budget = ThreadBudget());
  /// Does the tasks that are left.
  ~Worker();

  void post(std::function<void()> task);

  /// The tasks that have not ended.
  size_t backlog() const;

  /// Until the backlog is at most `most`.
  void wait(size_t most = 0) const;
  /// Until there is none, or no longer than to `deadline`.
  void wait_until(Deadline deadline) const;

 private:
  void serve();
  void do_in_turn(const std::function<void()>& task) const;

  ThreadBudget budget_;
  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  std::deque<std::function<void()>> tasks_;  ///< The first is the one being done.
  std::exception_ptr failure_;
  bool is_closing_ = false;
  std::thread thread_;
};

}  // namespace reconstruct
