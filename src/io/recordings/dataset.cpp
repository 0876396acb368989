#include "io/recordings/dataset.h"

#include "core/error.h"
#include "core/limits.h"
#include "io/recordings/checks.h"
#include "io/recordings/layouts.h"

namespace reconstruct {
namespace {

Camera camera_from(const Setting<Numbers>& setting) {
  if (setting().size() != 4)
    reject("{} takes four numbers, fx,fy,cx,cy, not {}", setting.key(), setting().size());
  return pinhole(setting());
}

void select_frames(const InputOptions& options, Dataset& dataset) {
  const int count = dataset.frames.size();
  const int last = options.last_frame() < 0 ? count - 1 : std::min(options.last_frame(), count - 1);
  std::vector<FrameFiles> chosen;
  for (int i = options.first_frame(); i <= last; i += options.stride())
    chosen.push_back(std::move(dataset.frames[i]));
  if (chosen.empty())
    reject_file(dataset.folder, "--frames selects nothing: positions run from 0 to {}", count - 1);
  dataset.frames = std::move(chosen);
}

}  // namespace

Dataset list_dataset(const fs::path& folder) {
  std::error_code error;
  if (!fs::is_directory(folder, error))
    reject_file(folder, "{}", fs::exists(folder, error) ? "is not a folder" : "no such folder");
  const Layout* layout = detect_layout(folder);
  if (layout == nullptr) reject_unknown_layout(folder);
  Dataset dataset{.folder = folder, .layout = std::string(layout->name)};
  layout->read(folder, dataset);
  if (dataset.frames.empty())
    reject_file(folder, "looks like the {} layout, but holds no frames", layout->name);
  if (dataset.frames.size() > limits::kFrames)
    reject_file(folder, "has more than {} frames", limits::kFrames);
  return dataset;
}

Dataset open_dataset(const fs::path& folder, const InputOptions& options, const DepthRange& usable) {
  Dataset dataset = list_dataset(folder);
  select_frames(options, dataset);
  if (!options.intrinsics().empty()) set_camera(dataset, camera_from(options.intrinsics), "--intrinsics");
  if (!options.colour_intrinsics().empty()) dataset.rig.colour = camera_from(options.colour_intrinsics);
  if (!options.distortion().empty()) dataset.rig.distortion = distortion_from(options.distortion());
  if (options.depth_scale() > 0) dataset.depth_scale = options.depth_scale();
  check_dataset(dataset, options.depth_scale() > 0, usable);
  return dataset;
}

}  // namespace reconstruct
