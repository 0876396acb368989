#include "pool.h"

#include <bit>
#include <stdexcept>

#include "runtime.h"

namespace reconstruct::kernels::device {
namespace {

/// Four sizes to each doubling, so that a growing array finds used blocks and wastes at most a quarter.
size_t block_size(size_t bytes) {
  const size_t step = std::max<size_t>(std::bit_floor(bytes) / 4, 256);
  return std::max((bytes + step - 1) / step * step, step);
}

}  // namespace

Pool& Pool::instance() {
  static Pool* const pool = new Pool();
  return *pool;
}

void* Pool::take(size_t bytes) const {
  const size_t size = block_size(bytes);
  const std::lock_guard lock(mutex_);
  if (const auto reused = idle_.extract(size)) return reused.mapped();
  if (void* block = try_allocate(size)) return block;

  for (const auto& [idle_size, block] : idle_) release(block);
  idle_.clear();
  if (void* block = try_allocate(size)) return block;
  throw std::runtime_error(
      "the GPU is out of memory. Finished stages are kept: run again with --backend cpu, or with a lower "
      "preprocess.max_pixels");
}

void Pool::give_back(void* block, size_t bytes) const noexcept {
  const std::lock_guard lock(mutex_);
  idle_.emplace(block_size(bytes), block);
}

std::shared_ptr<void> Pool::allocate(size_t bytes) const {
  std::shared_ptr<void> block(take(bytes), [this, bytes](void* used) { give_back(used, bytes); });
  fill(block.get(), 0, bytes);
  return block;
}

void Pool::upload(const void* host, void* device, size_t bytes) const { device::upload(host, device, bytes); }

void Pool::download(const void* device, void* host, size_t bytes) const {
  device::download(device, host, bytes);
}

}  // namespace reconstruct::kernels::device
