#include "io/recordings/dataset.h"

#include "core/limits.h"
#include "io/byte_reader.h"
#include "io/containers/archive.h"
#include "io/recordings/checks.h"
#include "io/recordings/frame_images.h"
#include "io/recordings/given_reference.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/masks.h"

namespace reconstruct {
namespace {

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

/// Unpacks archives, also one within another, and goes into a folder that holds one recording.
std::pair<fs::path, const Layout*> locate_recording(fs::path path, Dataset& dataset) {
  constexpr size_t kMaxNestedArchives = 2;
  while (true) {
    if (is_archive(path)) {
      if (dataset.containers.unpacked.size() == kMaxNestedArchives)
        reject_file(dataset.folder, "has archives nested more than {} deep", kMaxNestedArchives);
      path = unpack_for(path, dataset);
    }
    if (const Layout* layout = detect_layout(path)) return {path, layout};
    const fs::path inner = only_recording_in(path, dataset);
    if (inner.empty()) return {path, &kHomeMadeLayout};
    dataset.findings.push_back("found in: " + inner.lexically_relative(path).string());
    path = inner;
  }
}

/// No tracker gives one pose for ever. A recorder that has none writes a placeholder, which says nothing of
/// gravity either.
void drop_placeholder_poses(Dataset& dataset) {
  const std::optional<Pose> first = dataset.frames.front().device_pose;
  const auto is_the_same = [&](const FrameFiles& frame) {
    return frame.device_pose && frame.device_pose->matrix() == first->matrix();
  };
  if (!first || dataset.frames.size() < 2 || !std::ranges::all_of(dataset.frames, is_the_same)) return;
  for (FrameFiles& frame : dataset.frames) frame.device_pose.reset();
  dataset.findings.emplace_back(
      "not used: the recorder's poses, which are all the same and so are placeholders");
}

void report_losses(Dataset& dataset) {
  Words twins;
  for (const FrameFiles& frame : dataset.frames)
    twins.insert(twins.end(), frame.twins.begin(), frame.twins.end());
  if (!twins.empty())
    dataset.losses.push_back(
        fmt::format("{} images have the time or the number of another, and are left out. The first: {}",
                    twins.size(), twins.front()));
  for (const fs::path& file : dataset.cut_short)
    dataset.warnings.push_back(
        fmt::format("{} is cut short, as after a crash; the {} frames that were found are used",
                    file.string(), dataset.frames.size()));
  dataset.warnings.insert(dataset.warnings.end(), dataset.losses.begin(), dataset.losses.end());
}

void list_frames(const fs::path& path, const DatasetOptions& options, Dataset& dataset) {
  if (std::error_code error; !fs::exists(path, error)) reject_file(path, "no such folder or file");
  const auto [place, layout] = locate_recording(path, dataset);
  dataset.layout = layout->name;
  layout->read(place, options, dataset);
  if (dataset.frames.empty())
    reject_file(path, "looks like the {} layout, but holds no frames", dataset.layout);
  if (dataset.frames.size() > limits::kFrames) reject_file(path, "has more than {} frames", limits::kFrames);
  drop_placeholder_poses(dataset);
  if (!options.reference().empty()) use_given_reference(options.reference(), dataset);
  if (dataset.reference.empty()) mention_unused_reference(place, dataset);
  for (StampedPose& pose : dataset.reference)
    pose.world_from_camera = pose.world_from_camera * dataset.body_from_camera;
  if (!options.masks().empty()) assign_masks(options.masks(), dataset);
  if (!options.stereo_calibration().empty() && !dataset.stereo)
    reject_file(path, "is not a stereo recording, so dataset.stereo_calibration cannot apply");
  if (options.colour() == "none") {
    if (dataset.stereo) reject_file(path, "is a stereo recording, which has no depth without its colour");
    for (FrameFiles& frame : dataset.frames) frame.colour.clear();
  }
  report_losses(dataset);
}

void apply_and_check(const InputOptions& options, const DepthRange& usable, Dataset& dataset) {
  if (options.strict() && !dataset.losses.empty()) reject("{}", dataset.losses.front());
  select_frames(options, dataset);
  watch_files(dataset);
  if (dataset.stereo) {
    naming(dataset.folder, [&] { options.apply_to(*dataset.stereo); });
    return check_stereo_cameras(dataset);
  }
  if (!options.intrinsics().empty()) {
    set_camera(dataset, {}, "--intrinsics");
    dataset.camera_origin.is_for_colour = false;
    dataset.camera_origin.is_given = true;
    for (FrameFiles& frame : dataset.frames) frame.camera.reset();
  }
  if (!options.colour_intrinsics().empty() && !dataset.rig.colours.empty())
    dataset.rig.colours.front().camera = {};
  // check_cameras() gives it the intrinsics of depth, once the images' sizes are known.
  if (!options.colour_from_depth().empty() && dataset.rig.colours.empty())
    dataset.rig.colours = {{{}, dataset.rig.depth_lens}};
  if (options.depth_scale() > 0)
    set_depth_scale(dataset, options.depth_scale(), ScaleEvidence::kStated, "--depth-scale");
  options.apply_to(dataset.rig);
  check_dataset(dataset, options.depth_scale() > 0, usable);
}

/// What a damaged file lacks shows as some other fault, so a refusal names the damage first.
Dataset naming_damage(const fs::path& path, const std::function<void(Dataset&)>& fill) {
  Dataset dataset{.folder = path};
  try {
    fill(dataset);
  } catch (const InputError& error) {
    if (!dataset.losses.empty() && dataset.losses.front() != error.what())
      reject("{}. Of the rest: {}", dataset.losses.front(), error.what());
    if (dataset.losses.empty() && !dataset.cut_short.empty())
      reject("{} is cut short, as after a crash. Of the rest: {}", dataset.cut_short.front().string(),
             error.what());
    throw;
  }
  return dataset;
}

}  // namespace

Dataset list_dataset(const fs::path& path, const DatasetOptions& options) {
  return naming_damage(path, [&](Dataset& dataset) { list_frames(path, options, dataset); });
}

Dataset open_dataset(const fs::path& path, const DatasetOptions& choices, const InputOptions& options,
                     const DepthRange& usable) {
  return naming_damage(path, [&](Dataset& dataset) {
    list_frames(path, choices, dataset);
    apply_and_check(options, usable, dataset);
  });
}

}  // namespace reconstruct
