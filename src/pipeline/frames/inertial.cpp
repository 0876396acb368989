#include "pipeline/frames/inertial.h"

#include "core/log.h"

namespace reconstruct {
namespace {

/// One recording's IMU, compared with its share of a path.
struct FittedImu {
  FittedImu(const Tracking& tracking, int recording, const std::vector<FramePose>& all_poses)
      : imu(*tracking.calibrated[recording].imu),
        odometry(tracking.odometry.part(tracking.frames.first_of(recording),
                                        tracking.frames.recording(recording).count())),
        poses(tracking.frames.share_of(recording, all_poses)),
        path{tracking.frames.recording(recording), odometry, poses},
        gyroscope(fit_gyroscope(imu, path)) {
    if (gyroscope) {
      gravity = find_gravity(imu, gyroscope->calibration, path);
    } else if (imu.gyroscope.empty() && imu.camera_from_imu) {
      gravity = find_gravity(imu, {to_pose(*imu.camera_from_imu).linear()}, path);
    }
  }

  const Imu& imu;
  Odometry odometry;
  std::vector<FramePose> poses;
  SeenPath path;
  std::optional<GyroscopeFit> gyroscope;
  std::optional<Gravity> gravity;
};

void report_imu(const FittedImu& fitted, const std::string& whose, Words& warnings) {
  if (const std::optional<GyroscopeFit>& fit = fitted.gyroscope; fit && std::isfinite(fit->scatter)) {
    log::info(
        "  the gyroscope agrees with the images to {:.2f}°, with a bias of {:.2f}°/s and a delay of {:.1f} "
        "ms",
        fit->scatter / kDegree, fit->calibration.bias.norm() / kDegree, 1000 * fit->calibration.delay);
  }
  if (fitted.gravity)
    log::info("  the accelerometer gives gravity to {:.1f}°", fitted.gravity->sigma / kDegree);
  const bool gyroscope_fails = !fitted.gyroscope && !fitted.imu.gyroscope.empty();
  if (gyroscope_fails || (!fitted.gravity && !fitted.imu.accelerometer.empty()))
    warnings.push_back(fmt::format("{} {} cannot be matched with the motion in the images, and is ignored",
                                   whose, gyroscope_fails ? "IMU" : "accelerometer"));
}

}  // namespace

Edges inertial_edges(const Tracking& tracking, PoseGraph& graph, Words& warnings) {
  const std::vector<FramePose> poses = tracking.odometry.frame_poses(graph);
  const std::vector<int>& keyframes = tracking.odometry.keyframes();
  Edges edges;
  for (int i = 0; i < tracking.frames.recordings(); ++i) {
    if (!tracking.calibrated[i].imu) continue;
    const FittedImu fitted(tracking, i, poses);
    report_imu(fitted, tracking.frames.parts.empty() ? "the" : fmt::format("recording {}'s", i + 1),
               warnings);
    const int first = std::ranges::lower_bound(keyframes, tracking.frames.first_of(i)) - keyframes.begin();
    if (fitted.gravity)
      std::ranges::copy(add_gravity_node(*fitted.gravity, first, graph), std::back_inserter(edges));
    if (!fitted.gyroscope) continue;
    for (const PoseEdge& edge : gyroscope_edges(fitted.imu, *fitted.gyroscope, fitted.path))
      edges.push_back({first + edge.source, first + edge.target, edge.source_from_target, edge.information});
  }
  return edges;
}

std::optional<KnownUp> up_by_imu(const Tracking& tracking, const std::vector<FramePose>& poses) {
  for (int i = 0; i < tracking.frames.recordings(); ++i) {
    if (!tracking.calibrated[i].imu) continue;
    if (const std::optional<Gravity> gravity = FittedImu(tracking, i, poses).gravity)
      return KnownUp{gravity->up, gravity->sigma, "gravity"};
  }
  return std::nullopt;
}

}  // namespace reconstruct
