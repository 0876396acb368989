#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace reconstruct {

/// The memory of a device. Where one is optional, null stands for the host's.
class DeviceMemory {
 public:
  virtual ~DeviceMemory() = default;

  /// Filled with zeros.
  virtual std::shared_ptr<void> allocate(size_t bytes) const = 0;
  virtual void upload(const void* host, void* device, size_t bytes) const = 0;
  virtual void download(const void* device, void* host, size_t bytes) const = 0;
};

/// An array of plain values, at first zeros, on the host or on a device. Copies share the values.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(size_t size, const DeviceMemory* memory = nullptr)
      : size_(size),
        memory_(memory),
        values_(memory != nullptr ? memory->allocate(size * sizeof(T))
                                  : std::shared_ptr<void>(new T[size](), std::default_delete<T[]>())) {}

  size_t size() const { return size_; }
  const T* data() const { return static_cast<const T*>(values_.get()); }
  T* data() { return static_cast<T*>(values_.get()); }

  /// The same values in another memory; they are copied only if they are not there already.
  Buffer in(const DeviceMemory* memory) const {
    if (memory == memory_) return *this;
    Buffer moved(size_, memory);
    if (memory != nullptr) {
      memory->upload(data(), moved.data(), size_ * sizeof(T));
    } else {
      memory_->download(data(), moved.data(), size_ * sizeof(T));
    }
    return moved;
  }

 private:
  size_t size_ = 0;
  const DeviceMemory* memory_ = nullptr;
  std::shared_ptr<void> values_;
};

}  // namespace reconstruct
