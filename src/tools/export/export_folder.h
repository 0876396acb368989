#pragma once

#include <mutex>
#include <set>

#include "io/file.h"

namespace reconstruct {

/// Where an export goes. It replaces only the files of an earlier export in the same format, which a hidden
/// list in the folder names. Nothing is made before the first file.
class ExportFolder {
 public:
  ExportFolder(fs::path root, const std::string& format);

  /// From any thread. Throws InputError if somebody else's file has that name.
  void write(const std::string& name, std::string_view bytes);
  /// The same for a file that should not be whole in memory.
  void write_in_parts(const std::string& name, const std::function<void(const ByteSink&)>& produce);

  /// Removes what is left of the earlier export, and returns the number of new files.
  size_t finish();

 private:
  /// `is_same` tells whether a file that is there already has the content to come.
  void claim(const std::string& name, const std::function<bool()>& is_same);

  fs::path root_;
  fs::path list_;
  std::set<std::string> earlier_;
  std::set<std::string> written_;
  std::mutex mutex_;
};

}  // namespace reconstruct
