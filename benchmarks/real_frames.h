#pragma once

#include "calibration/frame_pairs.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stored/stored.h"

// The frames of a workspace whose dataset has reference poses.
namespace reconstruct {

inline std::vector<FramePose> reference_poses(const fs::path& workspace, const Stored& stored) {
  const Trajectory reference = read_trajectory(workspace / "groundtruth.txt");
  std::vector<FramePose> poses;
  for (const double time : stored.frames().timeline.stamps()) {
    const std::optional<Pose> pose = pose_at(reference, time);
    poses.push_back(pose ? FramePose{0, *pose} : FramePose());
  }
  return poses;
}

/// As many as there are of `count`, each with a good common view and turned by up to 30°.
inline std::vector<FramePair> real_pairs(const Stored& stored, const std::vector<FramePose>& poses,
                                         size_t count) {
  std::vector<FramePair> pairs = choose_pairs(stored.frames(), poses, count);
  if (pairs.empty()) throw std::runtime_error("no two frames share a view");
  return pairs;
}

}  // namespace reconstruct
