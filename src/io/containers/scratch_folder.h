#pragma once

#include <memory>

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

/// For a process that is about to end without unwinding: removes all its scratch folders. A thread that then
/// makes or drops one waits for ever.
void abandon_scratch_folders();

}  // namespace reconstruct
