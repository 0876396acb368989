#include "workspace/publication.h"

namespace reconstruct {
namespace {

constexpr std::array kDescriptions{"summary.json", "config.toml", "report.html"};

NamedValues listed_in(const fs::path& folder) {
  return read_manifest(folder / kMarker).value_or(Manifest()).files;
}

/// A file that the user has changed is theirs.
bool is_unchanged(const fs::path& file, const std::string& hash) {
  return fs::is_regular_file(file) && hash_file(file) == hash;
}

/// Not every run or release writes these, so a workspace may hold somebody's own.
bool is_optional_result(const std::string& name) {
  return name == "labels.json" || name == "planes.json" || name == "model.glb" || name == "semantic.rvm" ||
         name == "uncertainty.txt" || name.starts_with("camera") || name.starts_with("trajectory-");
}

void remove_listed(const fs::path& folder) {
  for (const auto& [name, hash] : listed_in(folder)) {
    if (is_unchanged(folder / name, hash)) fs::remove(folder / name);
  }
}

}  // namespace

void publish(const Workspace& workspace, std::string_view stage, const NamedValues& files) {
  const fs::path& root = workspace.root();
  if (const NamedValues shown = listed_in(root); shown != files) {
    for (const auto& [name, hash] : files) {
      if (is_optional_result(name) && !shown.contains(name) && fs::exists(root / name) &&
          !is_unchanged(root / name, hash))
        refuse_to_replace(root / name);
    }
    for (const char* name : kDescriptions) fs::remove(root / name);
    remove_listed(root);
    write_manifest(root / kMarker, {.files = files});
  }
  for (const auto& [name, hash] : files) link_or_copy(stage_folder(root, stage) / name, root / name);
}

bool withdraw(const Workspace& workspace) {
  const fs::path& root = workspace.root();
  const fs::path earlier = root / "earlier";
  NamedValues moved = listed_in(root);
  if (moved.empty()) return false;
  if (fs::exists(earlier) && !fs::exists(earlier / kMarker) && !fs::is_empty(earlier))
    refuse_to_replace(earlier);
  std::erase_if(moved, [&](const auto& file) { return !is_unchanged(root / file.first, file.second); });
  for (const char* name : kDescriptions) {
    if (fs::is_regular_file(root / name)) moved[name] = hash_file(root / name);
  }
  remove_listed(earlier);
  fs::create_directories(earlier);
  write_manifest(earlier / kMarker, {.files = moved});
  for (const auto& [name, hash] : moved) {
    fs::create_directories((earlier / name).parent_path());
    fs::rename(root / name, earlier / name);
  }
  write_manifest(root / kMarker, {});
  return true;
}

}  // namespace reconstruct
