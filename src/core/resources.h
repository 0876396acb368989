#pragma once

#include <malloc.h>

#include <chrono>

namespace reconstruct {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Gives freed memory back to the system. Without this, what one step has freed still counts towards the next
/// one's peak.
inline void release_free_memory() { malloc_trim(0); }

/// The most memory that this program has held, MB. getrusage() would count that of its launcher too.
double peak_memory_mb();

}  // namespace reconstruct
