#pragma once

#include <cstddef>
#include <string>

// The few calls that Thrust does not cover. runtime_cuda.cu makes them on a GPU; runtime_host.cpp stands in
// for one, so that the rest of the back end can be tested anywhere. Failures throw.
namespace reconstruct::kernels::device {

struct Status {
  bool usable = false;
  std::string text;  ///< The device's name, or why there is none.
};
Status find_device();

/// Null when the memory is exhausted.
void* try_allocate(size_t bytes);
void release(void* block) noexcept;

// These run on the calling thread's own stream, and return when they are done.
void fill(void* block, int byte, size_t bytes);
void upload(const void* host, void* device, size_t bytes);
void download(const void* device, void* host, size_t bytes);

}  // namespace reconstruct::kernels::device
