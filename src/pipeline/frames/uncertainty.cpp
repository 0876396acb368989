#include "pipeline/frames/uncertainty.h"

#include <fmt/format.h>
#include <Eigen/LU>

namespace reconstruct {

// A frame has the error of its keyframe, and its own against that. The world is the first frame's, so every
// other frame has that one's own error too.
std::string uncertainty_text(const Tracking& tracking, const Adjustment& adjustment,
                             const std::vector<FramePose>& poses) {
  // The variances come from how pairs disagree, and so miss what is common to all pairs of a frame. On
  // generated recordings that is twice as much again.
  constexpr double kAllOverSeen = 3;
  const Odometry& odometry = tracking.odometry;
  const auto carried = [&](const Matrix6& covariance, int from, int to) -> Matrix6 {
    const Matrix6 lever = adjoint(poses[to].world_from_camera.inverse() * poses[from].world_from_camera);
    return lever * covariance * lever.transpose();
  };
  const auto own_covariance = [&](int frame) -> Matrix6 {
    const Matrix6 prior = kPriorInformation * Matrix6::Identity();
    return ((odometry.information_of(frame) - prior) / adjustment.pair_inflation + prior).inverse();
  };
  std::string text =
      "# version 1\n# time, then standard deviations along and about the world's x, y and z, in m and rad\n";
  const std::vector<int> members = frames_of_component(poses, 0);
  for (const int frame : tracking.frames.frames_in(0, members)) {
    const int keyframe = odometry.keyframe_of(frame);
    Matrix6 covariance = carried(adjustment.covariances[keyframe], odometry.keyframes()[keyframe], frame);
    if (frame != members.front())
      covariance += own_covariance(frame) + carried(own_covariance(members.front()), members.front(), frame);
    const Matrix6 axes = adjoint(Pose(poses[frame].world_from_camera.linear()));
    const Vector6 sigma = (kAllOverSeen * axes * covariance * axes.transpose()).diagonal().cwiseSqrt();
    text += fmt::format("{:.6f} {:.6f}\n", tracking.frames.stamp(frame),
                        fmt::join(sigma.begin(), sigma.end(), " "));
  }
  return text;
}

}  // namespace reconstruct
