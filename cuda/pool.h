#pragma once

#include <map>
#include <mutex>

#include "core/buffer.h"

namespace reconstruct::kernels::device {

/// Device memory in blocks that are handed out again: frames come in few sizes, and allocating stalls a GPU.
class Pool : public DeviceMemory {
 public:
  /// The one pool. It is never destroyed, since the driver may be gone by then.
  static Pool& instance();

  /// Not cleared. Throws when the device is full.
  void* take(size_t bytes) const;
  void give_back(void* block, size_t bytes) const noexcept;

  std::shared_ptr<void> allocate(size_t bytes) const override;
  void upload(const void* host, void* device, size_t bytes) const override;
  void download(const void* device, void* host, size_t bytes) const override;

 private:
  mutable std::mutex mutex_;
  mutable std::multimap<size_t, void*> idle_;
};

/// A block from the pool for as long as it lives. Not cleared.
template <class T>
class Scratch {
 public:
  explicit Scratch(size_t size)
      : size_(size), values_(static_cast<T*>(Pool::instance().take(size * sizeof(T)))) {}
  ~Scratch() { Pool::instance().give_back(values_, size_ * sizeof(T)); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  T* begin() const { return values_; }
  T* end() const { return values_ + size_; }
  size_t size() const { return size_; }

 private:
  size_t size_;
  T* values_;
};

/// Gives Thrust its temporary storage from the pool.
struct PoolAllocator {
  using value_type = char;

  char* allocate(std::ptrdiff_t bytes) { return static_cast<char*>(Pool::instance().take(bytes)); }
  void deallocate(char* block, size_t bytes) noexcept { Pool::instance().give_back(block, bytes); }
};

}  // namespace reconstruct::kernels::device
