#include "model/reflections.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "model/depth_witness.h"
#include "model/plane_fit.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// The points whose normals are within 60° of the camera's up.
std::vector<PlaneSample> samples_facing_up(const DepthImage& depth, const Pose& world_from_camera) {
  const NormalMap normals = depth.normals();
  const Eigen::Isometry3f pose = world_from_camera.cast<float>();
  std::vector<PlaneSample> samples;
  for (int y = 0; y < depth.camera.height; ++y) {
    for (int x = 0; x < depth.camera.width; ++x) {
      const kernels::Vec3 normal = kernels::scalar::load(normals.in(), x, y);
      const std::optional<Eigen::Vector3f> point = normal.y < -0.5F ? depth.point_at(x, y) : std::nullopt;
      if (!point) continue;
      samples.push_back({pose * *point, pose.linear() * Eigen::Vector3f(normal.x, normal.y, normal.z),
                         kernels::scalar::depth_tolerance(depth.noise, point->z()) / 2});
    }
  }
  return samples;
}

/// A plane, with a grid of the places where it was measured.
class SolidPlane {
 public:
  SolidPlane(const std::vector<PlaneSample>& samples, float cell) : plane_(largest_plane(samples)) {
    constexpr float kMostCells = 2000;  // Along a side.
    const Eigen::Vector3f across = plane_.normal().unitOrthogonal();
    axes_ << across.transpose(), plane_.normal().cross(across).transpose();
    Eigen::AlignedBox2f extent;
    for (const PlaneSample& sample : samples) extent.extend(axes_ * sample.point);
    cell = std::max(cell, extent.sizes().maxCoeff() / kMostCells);
    axes_ /= cell;
    // The margin keeps the closing from reaching the border.
    corner_ = extent.min().array() / cell - 4;
    solid_ = cv::Mat1b::zeros(extent.sizes().y() / cell + 9, extent.sizes().x() / cell + 9);
    for (const PlaneSample& sample : samples) {
      if (sample.lies_on(plane_)) solid_(cell_at(sample.point)) = 1;
    }
    cv::morphologyEx(solid_, solid_, cv::MORPH_CLOSE, cv::Mat1b::ones(7, 7));
  }

  void drop_depth_beneath(const Sensor& sensor, const Pose& world_from_camera, Plane& inverse_depth) const {
    const Eigen::Isometry3f pose = world_from_camera.cast<float>();
    const float height = plane_.signedDistance(pose.translation());
    if (height <= 0) return;
    const Eigen::Vector3f down = -(pose.linear().transpose() * plane_.normal());
    // The frame may share its pixels with a cache.
    Plane kept(inverse_depth.width(), inverse_depth.height());
    as_mat(inverse_depth).copyTo(as_mat(kept));
    for (int y = 0; y < kept.height(); ++y) {
      for (int x = 0; x < kept.width(); ++x) {
        const auto [right, below, ahead] = kernels::scalar::pixel_ray(sensor.camera, x, y);
        const Eigen::Vector3f ray(right, below, ahead);
        const float fall = down.dot(ray);
        float& inverse = kept.row(y)[x];
        if (inverse <= 0 || fall <= height * inverse) continue;
        if (fall / inverse - height < kernels::scalar::depth_tolerance(sensor.depth_noise, height / fall))
          continue;
        const cv::Point cell = cell_at(pose * (height / fall * ray));
        if (cell.inside({{}, solid_.size()}) && solid_(cell) != 0) inverse = 0;
      }
    }
    inverse_depth = std::move(kept);
  }

 private:
  cv::Point cell_at(const Eigen::Vector3f& point) const {
    const Eigen::Vector2f place = (axes_ * point - corner_).cwiseMax(-1).cwiseMin(1e6F);
    return {cvFloor(place.x()), cvFloor(place.y())};
  }

  Plane3f plane_;
  Eigen::Matrix<float, 2, 3> axes_;
  Eigen::Vector2f corner_;
  cv::Mat1b solid_;
};

}  // namespace

Frames without_reflections(const Frames& frames, const std::vector<FramePose>& poses,
                           const std::vector<int>& posed) {
  constexpr float kCell = 0.02F;  // scene depths: about the spacing of the samples
  const std::vector<int> some = spread(posed, 2 * kProbePairs);
  std::vector<PlaneSample> samples;
  for (const std::vector<PlaneSample>& own : parallel_map(some.size(), [&](size_t i) {
         return samples_facing_up(
             shrunk_depth(frames.load(some[i], WithColour::kNo), frames.sensor_at(some[i]), kRegionPixels),
             poses[some[i]].world_from_camera);
       }))
    samples.insert(samples.end(), own.begin(), own.end());
  if (samples.size() < kProbeSamples) return frames;
  Frames cleared = frames;
  cleared.load = [frames, &poses, plane = SolidPlane(samples, kCell * frames.sensor.scene_depth)](
                     int position, WithColour colour) {
    Frame frame = frames.load(position, colour);
    plane.drop_depth_beneath(frames.sensor_at(position), poses[position].world_from_camera,
                             frame.inverse_depth);
    return frame;
  };
  return cleared;
}

}  // namespace reconstruct
