#pragma once

#include "io/locked_file.h"
#include "workspace/journal.h"
#include "workspace/manifest.h"

namespace reconstruct {

/// In each stage's folder.
inline constexpr const char* kManifest = "manifest.json";
/// It marks a folder as a workspace, and lists the published files.
inline constexpr const char* kMarker = "workspace.json";

/// The output folder of a run, held by one leader or by any number of assistants. A stage writes into a draft
/// folder beside its old output, and the two swap when it is done, so a killed run loses nothing that was
/// finished.
class Workspace {
 public:
  /// Throws InputError, with nothing changed, when another process holds the folder, a newer version made it,
  /// or results would replace somebody else's files.
  explicit Workspace(fs::path root, Role role = Role::kLeader);

  const fs::path& root() const { return root_; }
  Role role() const { return role_; }

  /// While the result lives, no other assistant changes the folder.
  std::optional<LockedFile> take_turn() const;

  struct Lookup {
    std::optional<Manifest> manifest;  ///< Set when the stored output serves.
    std::string reason;                ///< Otherwise, why not.
  };
  /// With `accept_older`, the output of an earlier version of the algorithm serves too.
  Lookup find(std::string_view stage, const StageKey& key, bool accept_older = false) const;

  /// Returns the draft folder. With `resume`, it keeps what a stopped run left there for the same key.
  fs::path begin(std::string_view stage, const StageKey& key, bool resume) const;
  Manifest commit(std::string_view stage, const StageKey& key, std::vector<std::string> warnings) const;

 private:
  void check_ownership() const;

  fs::path root_;
  Role role_;
  std::shared_ptr<void> lock_;
  std::optional<LockedFile> remote_lock_;  ///< For other machines.
};

/// Throws the InputError that protects a file of the user's.
[[noreturn]] void refuse_to_replace(const fs::path& file);

fs::path stage_folder(const fs::path& root, std::string_view stage);

}  // namespace reconstruct
