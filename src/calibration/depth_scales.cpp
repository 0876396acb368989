#include "calibration/depth_scales.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "registration/align.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// The logarithm of the next frame's scale over this one's; 0 where it cannot be told. The two are aligned by
/// this frame's depth and the colour of both, so the pose does not depend on the depth that it then predicts.
double change_of_scale(const Frames& frames, int frame) {
  const View source(load_pyramid(frames, frame, cpu_backend()), kProbeSamples);
  Frame next = frames.load(frame + 1, WithColour::kNo);
  const Camera& camera = frames.sensor.camera;
  const DepthImage measured{std::exchange(next.inverse_depth, Plane(camera.width, camera.height)), camera};
  const Alignment found = align(source, build_pyramid(next, frames.sensor), Pose::Identity(), {});
  if (!found.fit.has_texture() || found.fit.correlation < kSameLook || !found.constrained()) return 0;
  const Eigen::Isometry3f next_from_frame = found.world_from_target.inverse().cast<float>();
  std::vector<double> changes;
  for (const Eigen::Vector3f& sample : source.samples.front().points()) {
    const Eigen::Vector3f point = next_from_frame * sample;
    const auto at = kernels::scalar::project(camera, {point.x(), point.y(), point.z()});
    if (const auto seen = at.inside ? measured.point_at(at.u, at.v) : std::nullopt)
      changes.push_back(std::log(seen->z() / point.z()));
  }
  return median(std::move(changes));
}

}  // namespace

std::vector<float> measure_depth_scales(const Frames& frames) {
  constexpr size_t kProbes = 9;
  constexpr double kSteady = 0.01;  // The depth cameras in use repeat their readings better than this.
  constexpr int kAround = 30;       // frames
  const size_t steps = frames.count() - 1;
  const double usual = median(parallel_map(std::min(kProbes, steps), [&](size_t i) {
    return std::abs(change_of_scale(frames, i * steps / std::min(kProbes, steps)));
  }));
  log::debug("  the scale of depth changes by {:.2f}% from frame to frame", 100 * usual);
  if (usual < kSteady) return {};
  std::vector<double> logs = parallel_map(
      "scales", steps + 1, [&](size_t i) { return i == 0 ? 0 : change_of_scale(frames, i - 1); });
  std::partial_sum(logs.begin(), logs.end(), logs.begin());
  return map_in_turn(logs.size(), [&](int i) {
    return static_cast<float>(
        std::exp(logs[i] - mean({logs.begin() + std::max(i - kAround, 0),
                                 logs.begin() + std::min(i + kAround + 1, frames.count())})));
  });
}

}  // namespace reconstruct
