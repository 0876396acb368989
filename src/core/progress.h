#pragma once

#include <mutex>
#include <string>

#include "core/resources.h"

namespace reconstruct {

/// A bar with rate and time left on a terminal; elsewhere, a plain line every few seconds. It also
/// tells the thread's Job, and so may throw Cancelled. Thread-safe.
class Progress {
 public:
  /// `total` is 0 when it is not known.
  Progress(std::string task, size_t total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance(size_t steps = 1);

 private:
  std::string task_;
  size_t total_;
  size_t done_ = 0;
  bool draws_bar_;
  double last_report_ = 0;
  Stopwatch clock_;
  std::mutex mutex_;
};

}  // namespace reconstruct
