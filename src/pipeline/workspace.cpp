#include "pipeline/workspace.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/error.h"
#include "core/parallel.h"

namespace reconstruct {
namespace {

constexpr const char* kManifest = "manifest.json";

fs::path with_suffix(fs::path path, std::string_view suffix) { return path += suffix; }

}  // namespace

fs::path stage_folder(const fs::path& root, std::string_view stage) { return root / "stages" / stage; }

Workspace::Workspace(fs::path root) : root_(std::move(root)) {
  std::error_code error;
  fs::create_directories(root_ / "stages", error);
  if (error) reject_file(root_, "cannot be used for output: {}", error.message());
  lock_ = open(root_.c_str(), O_RDONLY | O_CLOEXEC);
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock_);
    reject_file(root_, "is in use by another run");
  }
}

Workspace::~Workspace() { close(lock_); }

Workspace::Lookup Workspace::find(std::string_view stage, const StageKey& key) const {
  const fs::path folder = stage_folder(root_, stage);
  std::optional<Manifest> manifest = read_manifest(folder / kManifest);
  if (!manifest)
    return {{}, fs::exists(folder) ? "its manifest is missing or damaged" : "it has not run before"};
  if (manifest->key != key) return {{}, key.difference_from(manifest->key)};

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

fs::path Workspace::begin(std::string_view stage) const {
  fs::path draft = with_suffix(stage_folder(root_, stage), ".draft");
  fs::remove_all(draft);
  fs::create_directories(draft);
  return draft;
}

Manifest Workspace::commit(std::string_view stage, const StageKey& key,
                           std::vector<std::string> warnings) const {
  const fs::path folder = stage_folder(root_, stage);
  const fs::path draft = with_suffix(folder, ".draft");
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(draft)) {
    if (entry.is_regular_file()) files.push_back(entry.path());
  }
  const auto hashes = parallel_map(files.size(), [&](size_t i) { return hash_file(files[i]); });
  Manifest manifest{key, {}, std::move(warnings)};
  for (size_t i = 0; i < files.size(); ++i) manifest.files[files[i].lexically_relative(draft)] = hashes[i];
  write_manifest(draft / kManifest, manifest);

  const fs::path old = with_suffix(folder, ".old");
  fs::remove_all(old);
  if (fs::exists(folder)) fs::rename(folder, old);
  fs::rename(draft, folder);
  fs::remove_all(old);
  return manifest;
}

void Workspace::publish(std::string_view stage, const Manifest& manifest) const {
  for (const auto& [name, hash] : manifest.files) {
    const fs::path stored = stage_folder(root_, stage) / name;
    const fs::path shown = root_ / name;
    std::error_code error;
    if (fs::equivalent(stored, shown, error)) continue;
    const fs::path unfinished = with_suffix(shown, OutputFile::kUnfinishedSuffix);
    fs::create_directories(shown.parent_path());
    fs::remove(unfinished);
    fs::create_hard_link(stored, unfinished, error);
    if (error) fs::copy_file(stored, unfinished);
    fs::rename(unfinished, shown);
  }
}

}  // namespace reconstruct
