#include "core/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <tbb/global_control.h>
#include <algorithm>
#include <atomic>

#include "core/job.h"
#include "core/progress.h"

namespace reconstruct {

void with_threads(int threads, const std::function<void()>& work) {
  Job* const job = Job::current();
  tbb::task_arena(threads > 0 ? threads : tbb::this_task_arena::max_concurrency()).execute([&] {
    const Job::Scope scope(job);
    work();
  });
}

std::shared_ptr<void> limit_process_threads(int threads) {
  if (threads <= 0) return nullptr;
  return std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
}

void parallel_for(size_t count, const std::function<void(size_t)>& body) {
  std::atomic<size_t> next = 0;
  Job* const job = Job::current();
  const auto visit = [&](const auto& /*range*/) {
    const Job::Scope scope(job);
    if (job != nullptr) job->throw_if_cancelled();
    body(next++);
  };
  // Isolation stops a waiting thread from taking up an outer task, which might need a lock that it holds.
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(tbb::blocked_range<size_t>(0, count), visit, tbb::simple_partitioner()); });
}

void parallel_for(const std::string& task, size_t count, const std::function<void(size_t)>& body) {
  Progress progress(task, count);
  parallel_for(count, [&](size_t i) {
    body(i);
    progress.advance();
  });
}

void parallel_ranges(size_t count, size_t size, const std::function<void(size_t, size_t)>& body) {
  parallel_for((count + size - 1) / size, [&](size_t i) { body(i * size, std::min(count, (i + 1) * size)); });
}

}  // namespace reconstruct
