#include "io/recordings/dataset.h"

#include "core/error.h"
#include "core/limits.h"
#include "io/images/depth_file.h"
#include "io/images/image_file.h"
#include "io/recordings/checks.h"
#include "io/recordings/layouts.h"

namespace reconstruct {
namespace {

RecordedFrame read_frame(const FrameFiles& files, const Camera& camera) {
  if (!files.problem.empty()) reject("{}", files.problem);
  RecordedFrame frame{
      .time = files.time, .depth = read_depth(files.depth, camera).values, .name = files.depth};
  if (!files.colour.empty()) frame.colour = read_colour_image(files.colour);
  return frame;
}

void select_frames(const InputOptions& options, Dataset& dataset) {
  const int count = dataset.frames.size();
  std::vector<FrameFiles> chosen;
  for (int i = 0; i < count; ++i) {
    if (options.selects(i)) chosen.push_back(std::move(dataset.frames[i]));
  }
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
  if (!options.intrinsics().empty()) set_camera(dataset, {}, "--intrinsics");
  options.apply_to(dataset.rig);
  check_dataset(dataset, options.depth_scale() > 0, usable);
  return dataset;
}

Recording recording_of(const Dataset& dataset) {
  return indexed_recording(dataset.rig, dataset.frames.size(), [&dataset](size_t position) {
    return read_frame(dataset.frames[position], dataset.rig.depth);
  });
}

}  // namespace reconstruct
