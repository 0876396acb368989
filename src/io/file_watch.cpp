#include "io/file_watch.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <xxhash.h>

#include <array>

namespace reconstruct {

uint64_t state_of(const fs::path& file) {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) return 0;
  const std::array<int64_t, 4> marks{static_cast<int64_t>(status.st_ino), status.st_size,
                                     status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
  return XXH3_64bits(marks.data(), sizeof marks);
}

void require_unchanged(const fs::path& file, uint64_t state) {
  const uint64_t now = state_of(file);
  if (now == state) return;
  fs::path named = file;
  std::error_code error;
  while (now == 0 && named.has_parent_path() && !fs::exists(named.parent_path(), error))
    named = named.parent_path();
  throw std::runtime_error(fmt::format(
      "{}: {} during the run. The finished stages are kept; repeat the command when the input is whole",
      named.string(),
      now == 0     ? "has vanished"
      : state == 0 ? "has appeared"
                   : "has changed"));
}

}  // namespace reconstruct
