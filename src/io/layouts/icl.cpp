// ICL-NUIM, as PNG: rgb/N.png, depth/N.png, associations.txt and *.gt.freiburg.

#include "io/layouts/icl.h"

#include "io/layouts/layouts.h"
#include "io/layouts/listing.h"
#include "io/trajectory_file.h"

namespace reconstruct {
namespace {

constexpr std::string_view kPoses = ".gt.freiburg";

bool matches(const fs::path& folder) {
  const bool named = fs::canonical(folder).filename().string().ends_with("_frei_png");
  return (named || !find_ending(folder, kPoses).empty()) && !find_entry(folder, {"depth"}).empty();
}

void read(const fs::path& folder, Sequence& sequence) {
  if (const fs::path list = find_entry(folder, {"associations.txt"}); !list.empty()) {
    sequence.frames = read_associations(list);
  } else {
    pair_by_time(list_images(find_entry(folder, {"rgb"})), list_images(find_entry(folder, {"depth"})),
                 sequence);
  }
  sequence.depth_scale = 5000;
  read_icl_calibration(folder, sequence);
}

}  // namespace

void read_icl_calibration(const fs::path& folder, Sequence& sequence) {
  set_intrinsics(sequence, {481.2, 480, 319.5, 239.5}, "the ICL-NUIM camera");
  const fs::path poses = find_ending(folder, kPoses);
  if (poses.empty()) return;
  const Eigen::Matrix4d reflection = Eigen::Vector4d(1, -1, 1, 1).asDiagonal();
  sequence.reference = read_tum_trajectory(poses);
  for (StampedPose& pose : sequence.reference)
    pose.world_from_camera.matrix() = reflection * pose.world_from_camera.matrix() * reflection;
}

const Layout kIclLayout{"ICL-NUIM", matches, read};

}  // namespace reconstruct
