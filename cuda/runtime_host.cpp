// A stand-in for a GPU, for tests. RECONSTRUCT_HOST_DEVICE_BYTES limits its memory.

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>

#include "runtime.h"

namespace reconstruct::kernels::device {
namespace {

std::atomic<size_t> bytes_in_use = 0;

}  // namespace

Status find_device() { return {true, "Thrust's host system"}; }

void* try_allocate(size_t bytes) {
  const char* limit = std::getenv("RECONSTRUCT_HOST_DEVICE_BYTES");
  if (limit != nullptr && bytes_in_use + bytes > std::strtoull(limit, nullptr, 10)) return nullptr;
  void* block = std::malloc(bytes);
  if (block != nullptr) fill(block, 0xCD, bytes);  // A GPU does not clear it either.
  bytes_in_use += malloc_usable_size(block);
  return block;
}

void release(void* block) noexcept {
  bytes_in_use -= malloc_usable_size(block);
  std::free(block);
}

void fill(void* block, int byte, size_t bytes) { std::fill_n(static_cast<char*>(block), bytes, byte); }

void upload(const void* host, void* device, size_t bytes) {
  std::copy_n(static_cast<const char*>(host), bytes, static_cast<char*>(device));
}

void download(const void* device, void* host, size_t bytes) { upload(device, host, bytes); }

}  // namespace reconstruct::kernels::device
