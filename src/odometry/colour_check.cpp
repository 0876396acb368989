#include "odometry/colour_check.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "core/tune.h"
#include "kernels/scalar.h"

namespace reconstruct {
namespace {

/// Surface points that two frames both see, in each camera's frame.
struct SharedPoints {
  std::array<Plane, 2> intensity;
  std::array<Points, 2> points;
};

/// Follows the camera from `first` by depth alone until it has moved well; nothing where depth cannot be
/// sure.
std::optional<SharedPoints> pair_from(const Frames& frames, int first) {
  constexpr int kMaxGap = 10;
  constexpr double kWantedMotion = 0.1;  // scene depths
  AlignmentOptions by_depth;
  by_depth.photometric_weight.assign(0.0);
  const View source(frames.pyramid(first), by_depth.samples());
  Alignment found;
  Pyramid target;
  const auto motion = [&] {
    return displacement(found.world_from_target, frames.sensor.scene_depth) / frames.sensor.scene_depth;
  };
  for (int next = first + 1; next <= std::min(first + kMaxGap, frames.count - 1) && motion() < kWantedMotion;
       ++next) {
    target = frames.pyramid(next);
    found = align(source, target, found.world_from_target, by_depth);
    if (!found.constrained() || found.fit.agreement < 0.9 || found.fit.overlap < 0.2) return std::nullopt;
  }
  if (motion() < kWantedMotion / 5) return std::nullopt;
  const Points points = spread(source.samples[1].points(), 1000);
  return SharedPoints{{source.pyramid[1].intensity.moved_to(nullptr), target[1].intensity.moved_to(nullptr)},
                      {points, transformed({points, {}, {}}, found.world_from_target.inverse()).points}};
}

/// A colour camera beside the depth camera: zoom − 1, shift in x and y (rad), and baseline along x (scene
/// depths).
using ColourCamera = Eigen::Vector4f;

/// 1 − correlation of the intensities at the shared points.
double mismatch(const SharedPoints& pair, const Sensor& sensor, const ColourCamera& offset) {
  Camera camera = sensor.camera.halved();
  camera.cx += offset[1] * camera.fx;
  camera.cy += offset[2] * camera.fy;
  camera.fx *= 1 + offset[0];
  camera.fy *= 1 + offset[0];
  std::array<std::vector<double>, 2> intensities;
  for (size_t i = 0; i < pair.points[0].size(); ++i) {
    const auto project = [&](const Eigen::Vector3f& p) {
      return kernels::scalar::project(camera, {p.x() + offset[3] * sensor.scene_depth, p.y(), p.z()});
    };
    const std::array at{project(pair.points[0][i]), project(pair.points[1][i])};
    if (!at[0].inside || !at[1].inside) continue;
    for (size_t side = 0; side < 2; ++side)
      intensities[side].push_back(interpolate(pair.intensity[side].in(), at[side]).value);
  }
  return 1 - correlation(intensities[0], intensities[1]);
}

}  // namespace

bool colour_is_unregistered(const Frames& frames) {
  constexpr int kProbes = 12;
  constexpr size_t kMinPairs = 3;
  const double kClearGain = TUNE("CGAIN", 0.65);
  auto pairs = parallel_map(std::min(kProbes, frames.count / 2), [&](size_t i) {
    return pair_from(frames, i * std::max(frames.count / kProbes, 2));
  });
  std::erase(pairs, std::nullopt);
  if (pairs.size() < kMinPairs) return false;

  // A geometric mean, so that no single pair decides. Mismatch under the floor is noise.
  const auto cost = [&](const ColourCamera& camera) {
    constexpr double kFloor = 0.005;
    return std::exp(mean(parallel_map(pairs.size(), [&](size_t i) {
      return std::log(kFloor + mismatch(*pairs[i], frames.sensor, camera));
    })));
  };
  ColourCamera best = ColourCamera::Zero();
  const double as_recorded = cost(best);
  double lowest = as_recorded;
  for (const float step : {0.1F, 0.05F, 0.05F, 0.025F, 0.025F, 0.012F}) {
    for (int trial = 0; trial < 8; ++trial) {
      const ColourCamera camera = best + (trial % 2 == 0 ? step : -step) * ColourCamera::Unit(trial / 2);
      if (const double value = cost(camera); value < lowest)
        std::tie(lowest, best) = std::pair(value, camera);
    }
  }
  log::debug(
      "  colour fits {} pairs with {:.2f} of the mismatch at zoom {:.2f}, shift {:.2f}, {:.2f}, baseline "
      "{:.2f}",
      pairs.size(), lowest / as_recorded, 1 + best[0], best[1], best[2], best[3]);
  return lowest < kClearGain * as_recorded;
}

AlignmentOptions leaning_on_geometry(AlignmentOptions options) {
  const double kFaintWeight = TUNE("LEAN", 0.05);
  options.photometric_weight.assign(std::min(options.photometric_weight(), kFaintWeight));
  return options;
}

}  // namespace reconstruct
