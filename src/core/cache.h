#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

namespace reconstruct {

/// Makes numbered values on demand and keeps the most recently used. Thread-safe.
template <class Value>
class Cache {
 public:
  Cache(size_t capacity, std::function<Value(int)> make) : capacity_(capacity), make_(std::move(make)) {}

  std::shared_ptr<const Value> operator()(int key) const {
    const std::shared_ptr<Entry> entry = touch(key);
    const std::lock_guard lock(entry->mutex);
    if (!entry->value) entry->value.emplace(make_(key));
    return {entry, &*entry->value};
  }

 private:
  struct Entry {
    std::mutex mutex;
    std::optional<Value> value;
    size_t last_use = 0;
  };

  std::shared_ptr<Entry> touch(int key) const {
    const std::lock_guard lock(mutex_);
    if (!entries_.contains(key)) {
      if (entries_.size() >= capacity_) {
        const auto older = [](const auto& a, const auto& b) {
          return a.second->last_use < b.second->last_use;
        };
        entries_.erase(std::min_element(entries_.begin(), entries_.end(), older));
      }
      entries_[key] = std::make_shared<Entry>();
    }
    entries_[key]->last_use = ++clock_;
    return entries_[key];
  }

  size_t capacity_;
  std::function<Value(int)> make_;
  mutable std::mutex mutex_;
  mutable std::map<int, std::shared_ptr<Entry>> entries_;
  mutable size_t clock_ = 0;
};

}  // namespace reconstruct
