#pragma once

#include <mutex>
#include <string>

#include "core/log.h"
#include "reconstruct/control.h"

namespace reconstruct {

/// The progress callback, the stop token and the log of one reconstruction. Parallel loops hand the job on to
/// their threads, so several can run in one process without passing it through every algorithm.
class Job {
 public:
  enum class Console { kShown, kSilent };

  Job(Control control, Console console) : control_(std::move(control)), console_(console) {}

  /// Returns the calling thread's job, or null.
  static Job* current();

  /// Makes a job the calling thread's for as long as it lives.
  class Scope {
   public:
    explicit Scope(Job* job);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Job* outer_;
  };

  bool uses_console() const { return console_ == Console::kShown; }
  void throw_if_cancelled() const;
  /// Both report progress to the caller, and throw Cancelled if the caller has asked to stop.
  void begin_stage(const std::string& stage);
  void report(std::string_view task, size_t done, size_t total);

  log::Sink log_copy;  ///< Gets every message, if set.

 private:
  Control control_;
  Console console_;
  std::string stage_;
  std::mutex mutex_;
};

}  // namespace reconstruct
