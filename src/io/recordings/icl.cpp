// ICL-NUIM, as PNG: rgb/N.png, depth/N.png, associations.txt and *.gt.freiburg.

#include "io/recordings/icl.h"

#include "io/recordings/file_lists.h"
#include "io/recordings/layouts.h"

namespace reconstruct {
namespace {

constexpr std::string_view kPoses = ".gt.freiburg";

bool is_icl(const fs::path& folder) {
  const bool named = fs::canonical(folder).filename().string().ends_with("_frei_png");
  return (named || !find_ending(folder, kPoses).empty()) && has_entry(folder, {"depth"});
}

void read_icl(const fs::path& folder, Dataset& dataset) {
  if (const fs::path list = find_entry(folder, {"associations.txt"});
      !list.empty() && has_entry(folder, {"rgb"})) {
    dataset.frames = read_associations(list);
  } else {
    pair_images(list_colour_folder(folder), list_depth_folder(folder), dataset);
  }
  dataset.rig.depth_scale = 5000;
  read_icl_calibration(folder, dataset);
}

}  // namespace

Pose from_left_handed(const Pose& pose) {
  const Eigen::Matrix4d reflection = Eigen::Vector4d(1, -1, 1, 1).asDiagonal();
  return Pose(Eigen::Matrix4d(reflection * pose.matrix() * reflection));
}

void read_icl_calibration(const fs::path& folder, Dataset& dataset) {
  set_camera(dataset, pinhole(481.2, 480, 319.5, 239.5), "the ICL-NUIM camera");
  if (const fs::path poses = find_ending(folder, kPoses); !poses.empty())
    dataset.reference = read_tum_trajectory(poses);
  for (StampedPose& pose : dataset.reference)
    pose.world_from_camera = from_left_handed(pose.world_from_camera);
}

const Layout kIclLayout{"ICL-NUIM", is_icl, read_icl};

}  // namespace reconstruct
