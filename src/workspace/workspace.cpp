#include "workspace/workspace.h"

#include <dirent.h>
#include <sys/file.h>

#include <cstring>

#include "core/error.h"
#include "core/log.h"
#include "core/parallel.h"

namespace reconstruct {
namespace {

fs::path with_suffix(fs::path path, std::string_view suffix) { return path += suffix; }

/// Relative to `folder`.
std::vector<std::string> files_under(const fs::path& folder) {
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_symlink() || !entry.is_directory()) files.push_back(entry.path().lexically_relative(folder));
  }
  return files;
}

/// Removes the output that `folder` replaced, and moves the user's own files from it into `folder`. It is
/// safe to repeat after a kill.
void retire_old_output(const fs::path& folder) {
  const fs::path old = with_suffix(folder, ".old");
  if (!fs::exists(old)) return;
  if (!fs::exists(folder)) return fs::rename(old, folder);
  const NamedValues ours = read_manifest(old / kManifest).value_or(Manifest()).files;
  for (const std::string& name : files_under(old)) {
    if (name == kManifest) continue;
    if (ours.contains(name) || fs::exists(folder / name)) {
      fs::remove(old / name);
    } else {
      fs::create_directories((folder / name).parent_path());
      fs::rename(old / name, folder / name);
    }
  }
  fs::remove_all(old);
}

}  // namespace

void refuse_to_replace(const fs::path& file) {
  reject_file(
      file,
      "was not written by this program and would be replaced; move it, or choose another folder with -o");
}

fs::path stage_folder(const fs::path& root, std::string_view stage) { return root / "stages" / stage; }

Workspace::Workspace(fs::path root, Role role) : root_(std::move(root)), role_(role) {
  const bool assists = role == Role::kAssistant;
  std::error_code error;
  fs::create_directories(root_, error);
  DIR* folder = error ? nullptr : opendir(root_.c_str());
  if (folder == nullptr)
    reject_file(root_, "cannot be used for output: {}", error ? error.message() : std::strerror(errno));
  lock_ = std::shared_ptr<DIR>(folder, closedir);
  if (flock(dirfd(folder), (assists ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    reject_file(root_, "is in use by another run");
  check_ownership();
  fs::create_directories(root_ / "stages");
  // On NFS, the lock of a folder holds within one machine only.
  remote_lock_.emplace(root_ / "stages/lock", LockedFile::Wait::kNo,
                       assists ? LockedFile::Shared::kYes : LockedFile::Shared::kNo);
  if (remote_lock_->is_taken()) reject_file(root_, "is in use by another run");
  if (const std::string obstacle = remote_lock_->obstacle(); !obstacle.empty()) {
    if (assists) reject_file(root_, "cannot be locked ({}), so work in it cannot be shared", obstacle);
    log::warn(fmt::format("{} cannot be locked ({}), so let no other run use it", root_.string(), obstacle));
  }
  const auto turn = take_turn();
  if (!fs::exists(root_ / kMarker)) write_manifest(root_ / kMarker, {});
}

std::optional<LockedFile> Workspace::take_turn() const {
  if (role_ == Role::kLeader) return std::nullopt;
  return LockedFile(root_ / "stages/turn", LockedFile::Wait::kYes);
}

void Workspace::check_ownership() const {
  std::vector<fs::path> manifests{root_ / kMarker};
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(root_ / "stages", error))
    manifests.push_back(entry.path() / kManifest);
  bool ours = fs::exists(root_ / kMarker);
  for (const fs::path& file : manifests) {
    const std::optional<Manifest> manifest = read_manifest(file);
    ours = ours || manifest;
    if (manifest && manifest->key.format > kWorkspaceFormat) {
      reject_file(file,
                  "has format version {}, which is newer than this program's {}; upgrade, or choose another "
                  "folder with -o",
                  manifest->key.format, kWorkspaceFormat);
    }
  }
  for (const char* name : {"trajectory.txt", "trajectory.log", "groundtruth.txt", "surfels.ply", "mesh.ply",
                           "summary.json", "config.toml", "report.html", "preview.png", "model.glb",
                           "camera.json", "trajectory-live.txt", "surfels-live.ply"}) {
    if (!ours && fs::exists(root_ / name)) refuse_to_replace(root_ / name);
  }
}

Workspace::Lookup Workspace::find(std::string_view stage, const StageKey& key, bool accept_older) const {
  const fs::path folder = stage_folder(root_, stage);
  {
    const auto turn = take_turn();
    retire_old_output(folder);
  }
  std::optional<Manifest> manifest = read_manifest(folder / kManifest);
  if (!manifest)
    return {{}, fs::exists(folder) ? "its manifest is missing or damaged" : "it has not finished before"};
  if (!key.matches(manifest->key) && !(accept_older && key.succeeds(manifest->key)))
    return {{}, key.difference_from(manifest->key)};

  const std::vector<std::pair<std::string, std::string>> files(manifest->files.begin(),
                                                               manifest->files.end());
  const auto intact = parallel_map(files.size(), [&](size_t i) -> int {
    return fs::is_regular_file(folder / files[i].first) &&
           hash_file(folder / files[i].first) == files[i].second;
  });
  for (size_t i = 0; i < files.size(); ++i) {
    if (intact[i] == 0) return {{}, files[i].first + " is missing or altered"};
  }
  return {std::move(manifest), {}};
}

fs::path Workspace::begin(std::string_view stage, const StageKey& key, bool resume) const {
  const auto turn = take_turn();
  retire_old_output(stage_folder(root_, stage));
  fs::path draft = with_suffix(stage_folder(root_, stage), ".draft");
  const std::optional<Manifest> started = read_manifest(draft / kManifest);
  if (resume && started && key.matches(started->key)) return draft;
  fs::remove(draft / kManifest);
  fs::remove_all(draft);
  fs::create_directories(draft);
  write_manifest(draft / kManifest, {key});
  return draft;
}

Manifest Workspace::commit(std::string_view stage, const StageKey& key,
                           std::vector<std::string> warnings) const {
  const fs::path folder = stage_folder(root_, stage);
  const fs::path draft = with_suffix(folder, ".draft");
  std::vector<std::string> files = files_under(draft);
  std::erase_if(files, [](const std::string& name) {
    return name == kManifest || name == Journal::kFileName ||
           fs::path(name).parent_path() == Journal::kSharedFolder ||
           name.ends_with(OutputFile::kUnfinishedSuffix);
  });
  const auto hashes = parallel_map(files.size(), [&](size_t i) { return hash_file(draft / files[i]); });
  Manifest manifest{key, {}, std::move(warnings)};
  for (size_t i = 0; i < files.size(); ++i) manifest.files[files[i]] = hashes[i];
  write_manifest(draft / kManifest, manifest);
  fs::remove(draft / Journal::kFileName);
  fs::remove_all(draft / Journal::kSharedFolder);

  if (fs::exists(folder)) fs::rename(folder, with_suffix(folder, ".old"));
  fs::rename(draft, folder);
  retire_old_output(folder);
  return manifest;
}

}  // namespace reconstruct
