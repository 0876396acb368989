#pragma once

#include <memory>
#include <vector>

#include "io/file.h"

namespace reconstruct {

/// A folder under TMPDIR that is removed with the last copy of this. One that a killed run left behind is
/// removed when the next is made.
class ScratchFolder {
 public:
  ScratchFolder();
  const fs::path& path() const { return *path_; }

 private:
  std::shared_ptr<const fs::path> path_;
};

/// A zip or tar file, or anything compressed by gzip, bzip2, xz or Zstandard; by its first bytes.
bool is_archive(const fs::path& file);

/// Writes the archive's files under `folder`. Links, and entries whose paths lead outside, are left out. An
/// archive that is cut short gives the files before the cut. Returns a warning for each of those cases.
std::vector<std::string> unpack(const fs::path& archive, const fs::path& folder);

}  // namespace reconstruct
