#include "io/side_inputs/priors_file.h"

#include <map>
#include <set>

#include "core/error.h"
#include "core/log.h"
#include "io/results/trajectory_file.h"
#include "io/side_inputs/colmap.h"
#include "io/text.h"

namespace reconstruct {
namespace {

constexpr size_t kMinPriors = 3;

fs::path as_path(std::string name) {
  std::replace(name.begin(), name.end(), '\\', '/');
  return lower_case(name);
}

/// The cameras of a rig have a folder each, with the same names in them. Ours is the one that is named like
/// the dataset's, or else like a main camera, or else the first.
fs::path own_camera(const std::set<fs::path>& folders, const fs::path& ours, const fs::path& file) {
  for (const fs::path& folder : folders) {
    if (folder.filename() == as_path(ours).parent_path().filename()) return folder;
  }
  const auto is_main = [](const fs::path& folder) {
    return contains_any(folder.native(), {"rgb", "colo", "left"});
  };
  const auto found = std::find_if(folders.begin(), folders.end(), is_main);
  const fs::path& chosen = found == folders.end() ? *folders.begin() : *found;
  log::warn(
      fmt::format("{} is of a rig with {} cameras, and '{:.80}' is taken for the dataset's; to choose "
                  "another, name the dataset's colour folder like it",
                  file.string(), folders.size(), chosen.string()));
  return chosen;
}

Trajectory matched_by_name(const fs::path& file, const Dataset& dataset) {
  const std::vector<ColmapImage> images = read_colmap_images(file);
  if (images.empty()) reject_file(file, "holds no registered images");
  std::map<fs::path, std::map<fs::path, Pose>> by_name;  // And by folder.
  std::set<fs::path> folders;
  bool is_rig = false;
  for (const ColmapImage& image : images) {
    const fs::path name = as_path(image.name);
    if (!by_name[name.stem()].emplace(name.parent_path(), image.world_from_camera).second)
      reject_file(file, "holds two images named like '{:.80}'", image.name);
    folders.insert(name.parent_path());
    is_rig = is_rig || by_name[name.stem()].size() > 1;
  }
  const fs::path camera = is_rig ? own_camera(folders, dataset.frames.front().colour, file) : "";
  Trajectory priors;
  for (const FrameFiles& frame : dataset.frames) {
    for (const auto& [folder, pose] : by_name[as_path(frame.colour).stem()]) {
      if (!is_rig || folder == camera) priors.push_back({frame.time, pose});
    }
  }
  if (priors.size() < kMinPriors) {
    reject_file(
        file,
        "{} of its {} images are named like a frame, and {} must be; it has '{:.80}', and the dataset '{}'",
        priors.size(), images.size(), kMinPriors, images.front().name,
        dataset.frames.front().colour.filename().string());
  }
  return priors;
}

Trajectory matched_by_time(const fs::path& file, const Dataset& dataset) {
  const Trajectory given = read_tum_trajectory(file);
  const std::vector<int> partners = match_times(times_of(dataset.frames), times_of(given));
  Trajectory priors;
  for (size_t i = 0; i < partners.size(); ++i) {
    if (partners[i] >= 0) priors.push_back({dataset.frames[i].time, given[partners[i]].world_from_camera});
  }
  if (priors.size() < kMinPriors) {
    reject_file(file,
                "{} of its {} poses are within {} s of a frame, and {} must be; the first frame is at {}",
                priors.size(), given.size(), kMaxTimeDifference, kMinPriors, dataset.frames.front().time);
  }
  return priors;
}

}  // namespace

Trajectory read_priors(const fs::path& path, const Dataset& dataset) {
  const std::optional<fs::path> images = find_colmap_images(path);
  return images ? matched_by_name(*images, dataset) : matched_by_time(path, dataset);
}

}  // namespace reconstruct
