#pragma once

#include <cstring>
#include <string_view>

#include "core/error.h"

namespace reconstruct {

/// Takes little-endian values from the front of some bytes. It throws InputError, with the cause alone,
/// rather than read past their end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  size_t position() const { return position_; }
  size_t left() const { return bytes_.size() - position_; }
  std::string_view rest() const { return bytes_.substr(position_); }

  std::string_view take(uint64_t count) {
    if (count > left()) reject("is cut short");
    position_ += count;
    return bytes_.substr(position_ - count, count);
  }

  template <class Value>
  Value read() {
    Value value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  /// Bytes that follow their count.
  template <class Count = uint32_t>
  std::string_view counted() {
    return take(read<Count>());
  }

 private:
  std::string_view bytes_;
  size_t position_ = 0;
};

/// Puts a name before the cause of any InputError from `work`.
template <class Work>
auto naming(const std::filesystem::path& name, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).starts_with(name.string())) throw;
    reject_file(name, "{}", error.what());
  }
}

}  // namespace reconstruct
