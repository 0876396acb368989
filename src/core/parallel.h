#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

// Every loop here gives each index its own output. Callers sum in index order afterwards, so no result
// depends on the number of threads or on their timing.
//
// A loop either visits every index or throws. After an exception no further index starts, those that have
// started run to their end, and the exception of the lowest index is passed on.
namespace reconstruct {

/// Runs `work` with at most `threads` threads; 0 takes every core.
void with_threads(int threads, const std::function<void()>& work);

/// Limits the threads of the whole process for as long as the result lives. This reaches libraries that have
/// threads of their own, such as OpenCV.
std::shared_ptr<void> limit_process_threads(int threads);

void parallel_for(size_t count, const std::function<void(size_t)>& body);

/// The same, showing progress under the name `task`. Indices start in ascending order, which keeps caches
/// warm.
void parallel_for(const std::string& task, size_t count, const std::function<void(size_t)>& body);

/// Runs the tasks that `next` hands out, until it gives an empty one. One thread at a time calls `next`.
void parallel_stream(const std::function<std::function<void()>()>& next);

/// Calls body(begin, end) on consecutive ranges of `size` indices.
void parallel_ranges(size_t count, size_t size, const std::function<void(size_t, size_t)>& body);

/// For two long jobs: the thread that ends first joins the loops of the other. Call it with no lock held.
void parallel_invoke(const std::function<void()>& first, const std::function<void()>& second);

template <class Function>
auto parallel_map(size_t count, const Function& function) {
  std::vector<decltype(function(count))> results(count);
  parallel_for(count, [&](size_t i) { results[i] = function(i); });
  return results;
}

template <class Function>
auto parallel_map(const std::string& task, size_t count, const Function& function) {
  std::vector<decltype(function(count))> results(count);
  parallel_for(task, count, [&](size_t i) { results[i] = function(i); });
  return results;
}

/// As parallel_map(), but in order and on the calling thread.
template <class Function>
auto map_in_turn(size_t count, const Function& function) {
  std::vector<decltype(function(count))> results;
  results.reserve(count);
  for (size_t i = 0; i < count; ++i) results.push_back(function(i));
  return results;
}

}  // namespace reconstruct
