#pragma once

#include "model/survey.h"

namespace reconstruct {

/// A frame as a source of colour.
struct Shot {
  int frame = 0;
  Pose world_from_camera = Pose::Identity();
  Eigen::Vector3d gain = Eigen::Vector3d::Ones();  ///< Brings its red, green and blue to the common exposure.
  float trust = 1;                                 ///< Less for a frame that is blurred or dark.
};

inline std::vector<int> frames_of(const std::vector<Shot>& shots) {
  std::vector<int> frames(shots.size());
  std::ranges::transform(shots, frames.begin(), &Shot::frame);
  return frames;
}

/// One for each surveyed frame. The common exposure is that of the well-lit ones.
std::vector<Shot> level_exposures(const Survey& survey, const std::vector<FramePose>& poses);

/// Chooses a few `shots` that together show every part of the surface twice, about as well as any shot does.
/// Their number depends on the surface, not on the length of the recording. They are in order of their
/// frames.
std::vector<Shot> choose_shots(const Survey& survey, const std::vector<Shot>& shots);

}  // namespace reconstruct
