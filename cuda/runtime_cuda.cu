#include <cuda_runtime.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <stdexcept>

#include "runtime.h"

namespace reconstruct::kernels::device {
namespace {

void check(cudaError_t status, const char* action) {
  if (status != cudaSuccess)
    throw std::runtime_error(std::string("CUDA could not ") + action + ": " + cudaGetErrorString(status));
}

void finish(const char* action) { check(cudaStreamSynchronize(cudaStreamPerThread), action); }

/// For destructors, which cannot throw.
void report(cudaError_t status, const char* action) noexcept {
  if (status != cudaSuccess && status != cudaErrorCudartUnloading) {
    std::fprintf(stderr, "warning: CUDA could not %s: %s\n", action, cudaGetErrorString(status));
  }
}

/// Page-locked memory, from which the copy engine reads while other threads' kernels run.
class Staging {
 public:
  static constexpr size_t kBytes = size_t{4} << 20;

  Staging() { check(cudaMallocHost(&bytes_, kBytes), "lock host memory"); }
  ~Staging() { report(cudaFreeHost(bytes_), "unlock host memory"); }
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;

  void* bytes() const { return bytes_; }

 private:
  void* bytes_ = nullptr;
};

__global__ void do_nothing() {}

}  // namespace

Status find_device() {
  try {
    int driver = 0;
    check(cudaDriverGetVersion(&driver), "ask for the driver");
    if (driver == 0) return {false, "no NVIDIA driver is installed"};
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, 0), "open a GPU");
    do_nothing<<<1, 1, 0, cudaStreamPerThread>>>();  // Fails on a GPU that is older than the code.
    check(cudaGetLastError(), "start a kernel");
    finish("run a kernel");
    return {true, properties.name};
  } catch (const std::runtime_error& error) {
    return {false, error.what()};
  }
}

void* try_allocate(size_t bytes) {
  void* block = nullptr;
  const cudaError_t status = cudaMalloc(&block, bytes);
  if (status == cudaErrorMemoryAllocation && cudaGetLastError() == status)
    return nullptr;  // That also clears it.
  check(status, "allocate memory");
  return block;
}

void release(void* block) noexcept { report(cudaFree(block), "free memory"); }

void fill(void* block, int byte, size_t bytes) {
  check(cudaMemsetAsync(block, byte, bytes, cudaStreamPerThread), "fill memory");
  finish("fill memory");
}

void upload(const void* host, void* device, size_t bytes) {
  thread_local const Staging staging;
  for (size_t done = 0; done < bytes; done += Staging::kBytes) {
    const size_t part = std::min(bytes - done, Staging::kBytes);
    std::memcpy(staging.bytes(), static_cast<const char*>(host) + done, part);
    check(cudaMemcpyAsync(static_cast<char*>(device) + done, staging.bytes(), part, cudaMemcpyHostToDevice,
                          cudaStreamPerThread),
          "upload");
    finish("upload");
  }
}

void download(const void* device, void* host, size_t bytes) {
  check(cudaMemcpyAsync(host, device, bytes, cudaMemcpyDeviceToHost, cudaStreamPerThread), "download");
  finish("download");
}

}  // namespace reconstruct::kernels::device
