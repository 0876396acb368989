#include "io/containers/scratch_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <mutex>
#include <set>

namespace reconstruct {
namespace {

constexpr std::string_view kScratchPrefix = "reconstruct-unpacked-";

struct ScratchRegistry {
  std::mutex mutex;
  std::set<fs::path> folders;
};

ScratchRegistry& scratch_registry() {
  static auto& registry = *new ScratchRegistry;  // It must outlive every static that holds a folder.
  return registry;
}

/// A folder is locked before anything is put into it, and for as long as its process lives. So one that has
/// content and no lock is abandoned.
void remove_abandoned_scratch(const fs::path& parent) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(parent, error)) {
    if (!entry.path().filename().string().starts_with(kScratchPrefix)) continue;
    const int folder = open(entry.path().c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder < 0) continue;
    struct stat status {};
    if (fstat(folder, &status) == 0 && status.st_uid == geteuid() && !fs::is_empty(entry.path(), error) &&
        flock(folder, LOCK_EX | LOCK_NB) == 0)
      fs::remove_all(entry.path(), error);
    close(folder);
  }
}

}  // namespace

ScratchFolder::ScratchFolder() {
  const fs::path parent = fs::temp_directory_path();
  remove_abandoned_scratch(parent);
  const std::lock_guard registering(scratch_registry().mutex);
  std::string name = (parent / kScratchPrefix).string() + "XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw std::runtime_error(
        fmt::format("{}: cannot be written: {}; set TMPDIR", parent.string(), std::strerror(errno)));
  const int lock = open(name.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  flock(lock, LOCK_EX);
  scratch_registry().folders.insert(name);
  path_ = {new fs::path(name), [lock](const fs::path* path) {
             const std::lock_guard removing(scratch_registry().mutex);
             std::error_code ignored;
             fs::remove_all(*path, ignored);
             scratch_registry().folders.erase(*path);
             close(lock);
             delete path;
           }};
}

void abandon_scratch_folders() {
  constexpr int kTries = 100;  // Another thread may still be unpacking.
  scratch_registry().mutex.lock();
  for (const fs::path& folder : scratch_registry().folders) {
    std::error_code error;
    for (int i = 0; i < kTries && fs::exists(folder, error); ++i) fs::remove_all(folder, error);
  }
}

}  // namespace reconstruct
