#include "pipeline/inputs/side_inputs.h"

#include "core/error.h"
#include "io/results/trajectory_file.h"
#include "io/side_inputs/colmap.h"
#include "io/side_inputs/priors_file.h"
#include "pipeline/inputs/camera_file.h"

namespace reconstruct {
namespace {

std::string model_bytes(const DescriptorOptions& options) {
  return options.model().empty() ? std::string(built_in_model()) : read_file(options.model());
}

SideInputs read_model_and_detections(const Settings& settings, const Rig& rig) {
  const Camera& colour = rig.colours.empty() ? rig.depth : rig.colours.front().camera;
  crop_box(settings.model.crop());
  up_direction(settings.model.up());
  SideInputs side{.labels = {.colour_size = {colour.width, colour.height}}};
  for (const std::string& file : {settings.descriptors.model(), settings.calibration.camera()})
    side.watch.add(file);
  if (!settings.descriptors.model().empty()) load_network(settings.descriptors);
  if (const std::string& file = settings.calibration.camera(); !file.empty()) {
    read_camera_file(file, {Rectifier(rig, settings.preprocess).camera()});
    side.digests["camera file"] = hash_file(file);
  }
  if (settings.needs_descriptors())
    side.digests["descriptor model"] = hash_bytes(model_bytes(settings.descriptors));
  if (const std::string& file = settings.labels.detections(); !file.empty()) {
    if (!settings.labels.images().empty()) reject("--labels excludes --detections");
    side.labels.detections = read_detections(file);
    side.digests["detections"] = hash_file(file);
  } else if (settings.labels.weighs_pairs() && !settings.labels.are_given()) {
    reject("labels.mismatch_weight needs --detections or --labels");
  }
  return side;
}

std::string digest_of(const LabelImages& labels) {
  std::string text;
  for (const fs::path& file : labels.files) text += (file.empty() ? "" : hash_file(file)) + '\n';
  for (const auto& [label, name] : labels.names) text += fmt::format("{} {}\n", label, name);
  return hash_bytes(text);
}

std::string digest_of(const Trajectory& priors) {
  std::string rows;
  for (const auto& [time, pose] : priors) rows += fmt::format("{} {}\n", time, quaternion_row(pose));
  return hash_bytes(rows);
}

}  // namespace

DescriptorNetwork load_network(const DescriptorOptions& options) {
  return {model_bytes(options), options.model().empty() ? "the built-in network" : options.model()};
}

SideInputs read_side_inputs(const Settings& settings, const Dataset& dataset, const fs::path& given_poses) {
  SideInputs side = read_model_and_detections(settings, dataset.rig);
  if (dataset.colour_size.x() > 0) side.labels.colour_size = dataset.colour_size;
  if (side.labels.detections) side.labels.detections->of_frames(times_of(dataset.frames));
  if (const std::string& folder = settings.labels.images(); !folder.empty()) {
    side.labels.images = list_label_images(folder, dataset, side.labels.colour_size);
    if (dataset.stereo)
      side.labels.images->warnings.emplace_back("the label images are taken to show the rectified left view");
    for (const fs::path& file : side.labels.images->files) side.watch.add(file);
    side.digests["label images"] = digest_of(*side.labels.images);
  }
  if (!given_poses.empty()) {
    if (!settings.priors.path().empty()) reject("--poses excludes --priors: given poses are not estimated");
    if (!settings.calibration.camera().empty())
      reject("--poses excludes --camera: frames are corrected only where their poses are estimated");
    side.poses = {given_poses, read_trajectory(given_poses), lower_case(given_poses.extension()) == ".log"};
    if (side.poses->poses.empty()) reject_file(given_poses, "holds no poses");
    side.digests["pose file"] = hash_file(given_poses);
  }
  if (!settings.priors.path().empty()) {
    side.priors = read_priors(settings.priors.path(), dataset);
    side.digests["priors"] = digest_of(side.priors);
  }
  return side;
}

SideInputs read_side_inputs(const Settings& settings, const Rig& rig) {
  SideInputs side = read_model_and_detections(settings, rig);
  if (const std::string& file = settings.dataset.reference(); !file.empty())
    reject_file(file,
                "is matched with a recording in files; compare it with the result by `reconstruct eval`");
  if (const std::string& folder = settings.labels.images(); !folder.empty())
    reject_file(folder,
                "is matched with frames by their files, and these frames have none; give --detections");
  if (const std::string& path = settings.priors.path(); !path.empty()) {
    if (find_colmap_images(path))
      reject_file(path,
                  "names its images by file, and these frames have none; give the priors as a TUM file");
    side.priors = read_tum_trajectory(path);
    side.digests["priors"] = digest_of(side.priors);
  }
  return side;
}

}  // namespace reconstruct
