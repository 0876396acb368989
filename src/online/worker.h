#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace reconstruct {

/// A thread of low priority that does tasks in order. After a task has thrown, the rest are dropped, and
/// every post() and wait() throws the same.
class Worker {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  Worker() : thread_([this] { serve(); }) {}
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

  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  std::deque<std::function<void()>> tasks_;  ///< The first is the one being done.
  std::exception_ptr failure_;
  bool is_closing_ = false;
  std::thread thread_;
};

}  // namespace reconstruct
