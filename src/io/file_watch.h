#pragma once

#include <vector>

#include "io/file.h"

// A result is stored under the digest that its input had when the run began. So an input that changes during
// the run must stop it, or the result would later pass for that of the intact input.
namespace reconstruct {

/// It changes when a file is written or replaced, but not when it is moved away and back. 0 for no file.
uint64_t state_of(const fs::path& file);

/// Throws std::runtime_error, and not the InputError for which a frame would be skipped.
void require_unchanged(const fs::path& file, uint64_t state);

class FileWatch {
 public:
  void add(const fs::path& file) { files_.emplace_back(file, state_of(file)); }
  void require_all_unchanged() const {
    for (const auto& [file, state] : files_) require_unchanged(file, state);
  }

 private:
  std::vector<std::pair<fs::path, uint64_t>> files_;
};

}  // namespace reconstruct
