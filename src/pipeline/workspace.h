#pragma once

#include "pipeline/manifest.h"

namespace reconstruct {

/// The output folder of a run, held exclusively. A stage writes into a draft folder beside its old output,
/// and the two swap when it is done, so a killed run loses nothing that was finished.
class Workspace {
 public:
  /// Throws InputError when another process holds the folder, or a newer version made it.
  explicit Workspace(fs::path root);
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  const fs::path& root() const { return root_; }

  struct Lookup {
    std::optional<Manifest> manifest;  ///< Set when the stored output serves.
    std::string reason;                ///< Otherwise, why not.
  };
  Lookup find(std::string_view stage, const StageKey& key) const;

  /// Returns the empty draft folder.
  fs::path begin(std::string_view stage) const;
  Manifest commit(std::string_view stage, const StageKey& key, std::vector<std::string> warnings) const;

  /// Shows a stage's files directly in the root, as hard links where the file system has them.
  void publish(std::string_view stage, const Manifest& manifest) const;

 private:
  fs::path root_;
  int lock_ = -1;
};

fs::path stage_folder(const fs::path& root, std::string_view stage);

}  // namespace reconstruct
