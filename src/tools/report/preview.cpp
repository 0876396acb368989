#include "tools/report/preview.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "kernels/scalar.h"

namespace reconstruct {
namespace {

constexpr Camera kCamera{1200, 720, 1100, 1100, 599.5F, 359.5F};

kernels::scalar::Projection project(const Eigen::Vector3f& point) {
  return kernels::scalar::project(kCamera, {point.x(), point.y(), point.z()});
}

void draw_points(const Cloud& cloud, float spacing, Image<Rgb>& picture) {
  Image<float> nearness(kCamera.width, kCamera.height);
  for (size_t i = 0; i < cloud.points.size(); ++i) {
    const auto at = project(cloud.points[i]);
    const float facing = -cloud.normals[i].dot(cloud.points[i].normalized());
    if (!at.inside || facing < 0) continue;
    const Eigen::Vector3f lit = (255 * (0.78F + 0.3F * facing) * cloud.colours[i]).cwiseMin(255);
    const Rgb colour{static_cast<uint8_t>(lit.x()), static_cast<uint8_t>(lit.y()),
                     static_cast<uint8_t>(lit.z())};
    const float reach = std::clamp(0.75F * spacing * kCamera.fx * at.inverse_z, 0.75F, 12.0F);
    for (int y = std::max(at.v - reach + 1, 0.0F); y <= std::min<int>(at.v + reach, kCamera.height - 1);
         ++y) {
      for (int x = std::max(at.u - reach + 1, 0.0F); x <= std::min<int>(at.u + reach, kCamera.width - 1);
           ++x) {
        if (at.inverse_z <= nearness.row(y)[x]) continue;
        nearness.row(y)[x] = at.inverse_z;
        picture.row(y)[x] = colour;
      }
    }
  }
}

}  // namespace

Image<Rgb> render_preview(const Overview& overview, const Trajectory& trajectory) {
  const Pose camera_from_world = Eigen::Translation3d(0, 0, 2.6 * overview.radius) *
                                 Eigen::AngleAxisd(28 * kDegree, Eigen::Vector3d::UnitX()) *
                                 Eigen::AngleAxisd(15 * kDegree, Eigen::Vector3d::UnitY()) *
                                 overview.world_from_stage.inverse();
  Image<Rgb> picture(kCamera.width, kCamera.height);
  std::fill(picture.pixels.begin(), picture.pixels.end(), Rgb{24, 28, 36});
  draw_points(transformed(overview.cloud, camera_from_world), overview.spacing, picture);

  const auto position = [&](size_t i) {
    return project((camera_from_world * trajectory[i].world_from_camera.translation()).cast<float>());
  };
  for (size_t i = 1; i < trajectory.size(); ++i) {
    const auto from = position(i - 1);
    const auto to = position(i);
    if (from.inside && to.inside)
      cv::line(as_mat(picture), cv::Point2f(from.u, from.v), cv::Point2f(to.u, to.v), {255, 122, 41}, 2,
               cv::LINE_AA);
  }
  return picture;
}

}  // namespace reconstruct
