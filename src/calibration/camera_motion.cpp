#include "calibration/camera_motion.h"

namespace reconstruct {

CameraMotion::CameraMotion(const Frames& frames, std::vector<FramePose> path)
    : sensor_(frames.sensor), path_(std::move(path)) {
  path_.resize(frames.count());
  for (int i = 0; i < frames.count(); ++i) {
    times_.push_back(frames.timeline.periods_between(0, i));
    depth_delays_.push_back(frames.info[i].depth_delay / frames.timeline.step());
  }
}

bool CameraMotion::are_linked(int frame, int neighbour) const {
  constexpr double kMaxGap = 4.5;
  return neighbour >= 0 && neighbour < std::ssize(path_) && path_[frame].component != FramePose::kUnposed &&
         path_[frame].component == path_[neighbour].component &&
         std::abs(times_[frame] - times_[neighbour]) < kMaxGap;
}

Pose CameraMotion::after(int frame, double delay) const {
  // Stamps closer than this many periods come from frames that were delivered in a burst, not taken in one.
  constexpr double kMinStep = 0.5;
  const int way = delay < 0 ? -1 : 1;
  const double time = times_[frame] + delay;
  int from = frame;
  while (are_linked(from, from + way) && way * (time - times_[from + way]) > 0) from += way;
  const int to = are_linked(from, from + way) ? from + way : from - way;
  if (!are_linked(from, to)) return Pose::Identity();
  const Pose& start = path_[from].world_from_camera;
  const double step = (to - from) * std::max(std::abs(times_[to] - times_[from]), kMinStep);
  return path_[frame].world_from_camera.inverse() * start *
         exp_se3((time - times_[from]) / step * log_se3(start.inverse() * path_[to].world_from_camera));
}

kernels::Exposure CameraMotion::exposure(int frame, double delay) const {
  const Pose middle = after(frame, delay);
  kernels::Exposure result{kernels::to_rigid(middle), kernels::to_rigid(middle.inverse())};
  Eigen::Vector<float, 6>::Map(result.velocity.data()) =
      log_se3(after(frame, delay - 0.5).inverse() * after(frame, delay + 0.5)).cast<float>();
  return result;
}

kernels::Optics CameraMotion::optics(const Terms& terms, int frame, float gain) const {
  const Camera& camera = sensor_.camera;
  return {terms,
          exposure(frame, -terms[kernels::kColourFrameOffset]),
          exposure(frame, terms[kernels::kLag] + terms[kernels::kStamps] * depth_delays_[frame]),
          depth_delays_[frame],
          camera.width / camera.fx,
          camera.height / camera.fy,
          1 / sensor_.scene_depth,
          gain};
}

}  // namespace reconstruct
