#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace reconstruct {

/// A hash table by linear probing, for at most `count` keys other than 0. std::unordered_map allocates each
/// entry, which takes several times as long as all else that is done with a vertex.
class Numbering {
 public:
  explicit Numbering(size_t count) : keys_(std::bit_ceil(count + count / 4 + 2)), numbers_(keys_.size()) {}

  /// The key's number, which is `next` if it had none.
  int32_t number_of(uint64_t key, int32_t next) {
    size_t slot = key * 0x9E3779B97F4A7C15U >> std::countl_zero(uint64_t{keys_.size() - 1});
    while (keys_[slot] != key && keys_[slot] != 0) slot = (slot + 1) & (keys_.size() - 1);
    if (keys_[slot] == 0) numbers_[slot] = next;
    keys_[slot] = key;
    return numbers_[slot];
  }

 private:
  std::vector<uint64_t> keys_;
  std::vector<int32_t> numbers_;
};

}  // namespace reconstruct
