#include "online/worker.h"

#include <sys/resource.h>
#include <unistd.h>

#include "core/job.h"
#include "core/parallel.h"

namespace reconstruct {

Worker::~Worker() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Worker::post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  tasks_.push_back(std::move(task));
  changed_.notify_all();
}

size_t Worker::backlog() const {
  const std::lock_guard lock(mutex_);
  return tasks_.size();
}

void Worker::wait(size_t most) const {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return tasks_.size() <= most; });
  if (failure_) std::rethrow_exception(failure_);
}

void Worker::wait_until(Deadline deadline) const {
  std::unique_lock lock(mutex_);
  changed_.wait_until(lock, deadline, [&] { return tasks_.empty(); });
}

void Worker::serve() {
  constexpr int kNiceness = 3;  // Tracking goes first, but a busy machine does not starve the workers.
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + kNiceness);
  Job silent({}, Job::Console::kSilent);
  const Job::Scope scope(&silent);
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return is_closing_ || !tasks_.empty(); });
    if (tasks_.empty()) return;
    const std::function<void()> task = std::move(tasks_.front());
    lock.unlock();
    try {
      with_threads(1, task);
      lock.lock();
      tasks_.pop_front();
    } catch (...) {
      lock.lock();
      failure_ = std::current_exception();
      tasks_.clear();
    }
    changed_.notify_all();
  }
}

}  // namespace reconstruct
