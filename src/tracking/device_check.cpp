#include "tracking/device_check.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

/// The error of the device's motion between a frame and a later one, divided by the error that is allowed.
/// Returns nothing where the images do not constrain that motion.
std::optional<double> probe_device(int first, const Frames& frames, const AlignmentOptions& alignment,
                                   const Backend& backend) {
  constexpr int kMaxGap = 10;              // frames
  constexpr double kEnoughMotion = 0.05;   // scene depths
  constexpr double kAllowedAtRest = 0.01;  // scene depths
  constexpr double kAllowedShare = 0.25;   // Of the motion.
  const double range = frames.sensor.scene_depth;
  const View source(load_pyramid(frames, first, backend), alignment.samples());
  Pose seen = Pose::Identity();
  std::optional<double> error;
  for (int frame = first + 1;
       frame < std::min(frames.count(), first + kMaxGap) && displacement(seen, range) < kEnoughMotion * range;
       ++frame) {
    const std::optional<Pose> measured = frames.device_motion(first, frame);
    if (!measured) continue;
    const Pyramid target = load_pyramid(frames, frame, backend);
    const Alignment found =
        better_of(align(source, target, *measured, alignment), align(source, target, seen, alignment));
    if (!found.credible()) break;
    seen = found.world_from_target;
    if (found.constrained()) {
      error = displacement(measured->inverse() * seen, range) /
              (kAllowedAtRest * range + kAllowedShare * displacement(seen, range));
    }
  }
  return error;
}

}  // namespace

bool device_agrees_with_images(const Frames& frames, const AlignmentOptions& alignment,
                               const Backend& backend) {
  constexpr int kProbes = 9;
  const Trajectory& poses = frames.device_poses;
  const auto is_first = [&](const StampedPose& pose) {
    return pose.world_from_camera.isApprox(poses.front().world_from_camera);
  };
  if (std::all_of(poses.begin(), poses.end(), is_first)) return false;
  const size_t probes = std::min(kProbes, frames.count() - 1);
  std::vector<double> errors;
  for (const auto& error : parallel_map(probes, [&](size_t i) {
         return probe_device(i * frames.count() / probes, frames, alignment, backend);
       })) {
    if (error) errors.push_back(*error);
  }
  log::debug("  device poses: {:.2f} of the allowed error in {} probes", median(errors), errors.size());
  return median(errors) < 1;
}

}  // namespace reconstruct
