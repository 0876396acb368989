#include "core/job.h"

#include <utility>

#include "reconstruct/error.h"

namespace reconstruct {
namespace {

thread_local Job* current_job = nullptr;

}  // namespace

Job* Job::current() { return current_job; }

Job::Scope::Scope(Job* job) : outer_(std::exchange(current_job, job)) {}

Job::Scope::~Scope() { current_job = outer_; }

void Job::throw_if_cancelled() const {
  if (control_.stop.stop_requested()) throw Cancelled();
}

void Job::begin_stage(const std::string& stage) {
  stage_ = stage;
  report({}, 0, 0);
}

void Job::report(std::string_view task, size_t done, size_t total) {
  if (control_.on_progress) {
    const std::lock_guard lock(mutex_);
    control_.on_progress({stage_, task, done, total});
  }
  throw_if_cancelled();
}

}  // namespace reconstruct
