#include "model/solid/object.h"

#include <map>

#include "core/error.h"
#include "core/grid.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "model/plane_fit.h"

namespace reconstruct {
namespace {

/// Where the object is looked for.
struct Stage {
  Eigen::Vector3f focus;
  float range = 0;  ///< From which it was seen, m. The model's voxel is about a hundredth of that.
  Eigen::AlignedBox3f box;
};

/// The point that is nearest to all optical axes. They must span about a quarter of a turn, and meet ahead.
Stage circled_by(const Trajectory& cameras) {
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d pull = Eigen::Vector3d::Zero();
  for (const StampedPose& camera : cameras) {
    const Eigen::Vector3d axis = camera.world_from_camera.linear().col(2);
    const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - axis * axis.transpose();
    normal += across / cameras.size();
    pull += across * camera.world_from_camera.translation() / cameras.size();
  }
  const Eigen::Vector3d focus = normal.inverse() * pull;
  std::vector<double> ranges;
  std::vector<double> cosines;
  for (const StampedPose& camera : cameras) {
    const Eigen::Vector3d seen = camera.world_from_camera.inverse() * focus;
    ranges.push_back(seen.norm());
    cosines.push_back(seen.normalized().z());
  }
  // The least eigenvalue is the mean squared sine of the axes' angle from their middle.
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  if (solver.computeDirect(normal).eigenvalues()[0] < std::pow(std::sin(20 * kDegree), 2) ||
      median(cosines) < std::cos(20 * kDegree))
    reject("the camera did not circle one object; give a box around it with --crop");
  // What stays in view from all round reaches at most about half way to the cameras.
  const Eigen::Vector3f reach = Eigen::Vector3f::Constant(0.6 * median(ranges));
  return {focus.cast<float>(),
          static_cast<float>(median(ranges)),
          {focus.cast<float>() - reach, focus.cast<float>() + reach}};
}

/// The points on a plane that is wide enough to carry something.
double least_support(const Stage& stage, float spacing) { return std::pow(0.2 * stage.range / spacing, 2); }

/// The level planes that are wide enough to carry something, from the highest that is not above the focus
/// downwards.
std::vector<Plane3f> supports_among(const SurfacePoints& points, const Stage& stage, float spacing) {
  const float band = 0.02F * stage.range;
  const auto is_level = [](const SurfacePoint& point) { return point.normal.y() > std::cos(20 * kDegree); };
  std::map<int, int, std::greater<>> counts;
  for (const SurfacePoint& point : points) {
    if (is_level(point) && point.position.y() < stage.focus.y() + 4 * band)
      ++counts[floor_to_int(point.position.y() / band)];
  }
  std::vector<Plane3f> planes;
  for (const auto& [level, count] : counts) {
    if (count < least_support(stage, spacing)) continue;
    Plane3f plane(Eigen::Vector3f::UnitY(), -(level + 0.5F) * band);
    for (const float reach : {band, band / 2, band / 2}) {
      PlaneFit fit;
      for (const SurfacePoint& point : points) {
        if (is_level(point) && plane.absDistance(point.position) < reach) fit.add(point.position);
      }
      plane = fit.refined(plane);
    }
    planes.push_back(plane);
  }
  return planes;
}

/// The connected part with the most surface near the focus.
SurfacePoints main_part(const SurfacePoints& points, const Stage& stage) {
  std::pair<double, SurfacePoints> best;
  for (SurfacePoints& part : connected_parts(points, stage.range / 80)) {
    double weight = 0;
    for (const SurfacePoint& point : part)
      weight += std::exp(-16 * (point.position - stage.focus).squaredNorm() / std::pow(stage.range, 2));
    if (weight > best.first) best = {weight, std::move(part)};
  }
  return best.second;
}

/// An object may lean on a wall or a screen: a wide plane behind the focus, which no camera went round.
SurfacePoints without_backdrops(SurfacePoints points, const Stage& stage, const Trajectory& cameras,
                                float spacing) {
  const float band = 0.02F * stage.range;
  while (!points.empty()) {
    const auto samples = map_in_turn(points.size(), [&](size_t i) {
      return PlaneSample{points[i].position, points[i].normal, band};
    });
    const Plane3f plane = largest_plane(samples);
    const auto is_behind = [&](const StampedPose& camera) {
      return plane.signedDistance(camera.world_from_camera.translation().cast<float>()) < 0;
    };
    if (plane.signedDistance(stage.focus) < band || std::ranges::any_of(cameras, is_behind) ||
        std::ranges::count_if(samples, [&](const PlaneSample& sample) { return sample.lies_on(plane); }) <
            least_support(stage, spacing))
      break;
    std::erase_if(points,
                  [&](const SurfacePoint& point) { return plane.signedDistance(point.position) < band; });
    points = main_part(points, stage);
  }
  return points;
}

ScannedObject standing_on(const Plane3f& support, SurfacePoints points, float spacing) {
  Eigen::Isometry3f motion = Eigen::Isometry3f::Identity();
  const Eigen::Vector3f across = support.normal().cross(Eigen::Vector3f::UnitZ()).normalized();
  motion.linear() << across.transpose(), support.normal().transpose(),
      across.cross(support.normal()).transpose();
  Eigen::AlignedBox3f extent;
  for (const SurfacePoint& point : points) extent.extend(motion * point.position);
  motion.translation() << -extent.center().x(), support.offset(), -extent.center().z();
  for (auto& [position, normal, triangle] : points) {
    position = motion * position;
    normal = motion.linear() * normal;
  }
  return {std::move(points), spacing, motion};
}

}  // namespace

ScannedObject find_object(const Mesh& model, const Trajectory& cameras,
                          const std::optional<Eigen::AlignedBox3f>& box) {
  Eigen::AlignedBox3f extent;
  for (const Eigen::Vector3f& vertex : model.vertices) extent.extend(vertex);
  if (box) extent = extent.intersection(*box);
  if (extent.isEmpty()) reject("--crop holds nothing of the model");
  const Stage stage = box ? Stage{extent.center(), extent.diagonal().norm(), extent} : circled_by(cameras);
  const float spacing = stage.range / 400;
  const size_t least_points = std::pow(0.1 * stage.range / spacing, 2);
  const SurfacePoints points = points_in(model, stage.box, spacing);
  for (const Plane3f& support : supports_among(points, stage, spacing)) {
    // The model rounds the foot of an object over about two voxels.
    SurfacePoints above = points;
    std::erase_if(above, [&](const SurfacePoint& point) {
      return support.signedDistance(point.position) < 0.02F * stage.range;
    });
    above = main_part(above, stage);
    if (!box) above = without_backdrops(std::move(above), stage, cameras, spacing);
    if (above.size() > least_points) return standing_on(support, std::move(above), spacing);
  }
  // Masks or the box have left the support out.
  const SurfacePoints alone = main_part(points, stage);
  if (alone.size() <= least_points) reject("the model has too little surface there to make a solid of");
  const float lowest =
      std::ranges::min(alone, {}, [](const SurfacePoint& point) { return point.position.y(); }).position.y();
  return standing_on({Eigen::Vector3f::UnitY(), -lowest}, alone, spacing);
}

}  // namespace reconstruct
