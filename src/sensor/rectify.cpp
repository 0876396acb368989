#include "sensor/rectify.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace reconstruct {
namespace {

cv::Matx33d matrix_of(const Camera& camera) {
  return {camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1};
}

}  // namespace

Rectifier::Map Rectifier::map_into(const Camera& recorded, const Rig& rig) {
  if (matrix_of(recorded) == matrix_of(rig.depth) && rig.distortion == Distortion{}) return {};
  const cv::Size size(rig.depth.width, rig.depth.height);
  Map map{{size.width, size.height}, {size.width, size.height}};
  cv::initUndistortRectifyMap(matrix_of(recorded), rig.distortion, cv::noArray(), matrix_of(rig.depth), size,
                              CV_32F, as_mat(map.x), as_mat(map.y));
  return map;
}

Rectifier::Rectifier(const Rig& rig)
    : camera_(rig.depth),
      depth_map_(map_into(rig.depth, rig)),
      colour_map_(rig.colour.fx > 0 ? map_into(rig.colour, rig) : Map()) {}

Image<float> Rectifier::depth(Image<float> recorded) const {
  if (depth_map_.x.empty()) return recorded;
  Image<float> ideal(camera_.width, camera_.height);
  // Interpolation would invent surface across edges and holes.
  cv::remap(as_mat(recorded), as_mat(ideal), as_mat(depth_map_.x), as_mat(depth_map_.y), cv::INTER_NEAREST);
  return ideal;
}

Image<Rgb> Rectifier::colour(Image<Rgb> recorded) const {
  const auto resampled = [&](const auto& resample) {
    Image<Rgb> ideal(camera_.width, camera_.height);
    resample(as_mat(ideal));
    return ideal;
  };
  if (recorded.empty()) return resampled([](cv::Mat out) { out = cv::Scalar::all(180); });
  if (colour_map_.x.empty() && (recorded.width != camera_.width || recorded.height != camera_.height)) {
    const int method = recorded.width > camera_.width ? cv::INTER_AREA : cv::INTER_LINEAR;
    recorded =
        resampled([&](const cv::Mat& out) { cv::resize(as_mat(recorded), out, out.size(), 0, 0, method); });
  }
  const Map& map = colour_map_.x.empty() ? depth_map_ : colour_map_;
  if (map.x.empty()) return recorded;
  return resampled([&](const cv::Mat& out) {
    cv::remap(as_mat(recorded), out, as_mat(map.x), as_mat(map.y), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
  });
}

Eigen::AlignedBox2f rectified_box(const Eigen::AlignedBox2f& box, const Eigen::Vector2i& size, const Rig& rig,
                                  const Camera& camera) {
  const bool own_camera = rig.colour.fx > 0;
  const Eigen::Vector2f middle = box.center();
  std::vector<cv::Point2f> sides{{box.min().x(), middle.y()},
                                 {middle.x(), box.min().y()},
                                 {box.max().x(), middle.y()},
                                 {middle.x(), box.max().y()}};
  for (cv::Point2f& side : sides) {
    if (!own_camera)
      side = {(side.x + 0.5F) * rig.depth.width / size.x() - 0.5F,
              (side.y + 0.5F) * rig.depth.height / size.y() - 0.5F};
  }
  cv::undistortPoints(std::vector(sides), sides, matrix_of(own_camera ? rig.colour : rig.depth),
                      rig.distortion, cv::noArray(), matrix_of(camera));
  return {Eigen::Vector2f(sides[0].x, sides[1].y), Eigen::Vector2f(sides[2].x, sides[3].y)};
}

}  // namespace reconstruct
