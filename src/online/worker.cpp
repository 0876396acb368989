#include "online/worker.h"

#include <sys/resource.h>
#include <unistd.h>

#include "core/job.h"
#include "core/parallel.h"

namespace reconstruct {

Worker::Worker(ThreadBudget budget) : budget_(std::move(budget)) {
  if (!budget_.is_callers_alone) thread_ = std::thread([this] { serve(); });
}

Worker::~Worker() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

void Worker::post(std::function<void()> task) {
  if (budget_.is_callers_alone) return do_in_turn(task);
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

void Worker::do_in_turn(const std::function<void()>& task) const {
  if (budget_.turns) budget_.turns->acquire();
  const auto release = [](std::counting_semaphore<>* turns) { turns->release(); };
  const std::unique_ptr<std::counting_semaphore<>, decltype(release)> turn(budget_.turns.get(), release);
  Job silent({}, Job::Console::kSilent);
  const Job::Scope scope(&silent);
  with_threads(1, task);
}

void Worker::serve() {
  constexpr int kNiceness = 3;  // Tracking goes first, but a busy machine does not starve the workers.
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + kNiceness);
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return is_closing_ || !tasks_.empty(); });
    if (tasks_.empty()) return;
    const std::function<void()> task = std::move(tasks_.front());
    lock.unlock();
    try {
      do_in_turn(task);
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
