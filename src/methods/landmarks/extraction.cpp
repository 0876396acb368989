#include "methods/landmarks/extraction.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/statistics.h"
#include "kernels/scalar.h"
#include "methods/planes/extraction.h"
#include "registration/normals.h"

namespace reconstruct {
namespace {

/// 0 outside the image.
float value_at(const Plane& plane, const Eigen::Vector2f& pixel) {
  const int x = cvRound(pixel.x());
  const int y = cvRound(pixel.y());
  return x >= 0 && y >= 0 && x < plane.width() && y < plane.height() ? plane.row(y)[x] : 0;
}

Eigen::Vector3d lifted(const Camera& camera, const Eigen::Vector2f& pixel, double inverse_depth) {
  const auto ray = kernels::scalar::pixel_ray(camera, pixel.x(), pixel.y());
  return Eigen::Vector3d(ray.x, ray.y, ray.z) / inverse_depth;
}

/// The inverse depth of an image edge. An occluding edge belongs to the nearer surface, and the sensor often
/// has a gap beside it.
float inverse_depth_of_edge(const Plane& inverse_depth, const Eigen::Vector2f& pixel,
                            const Eigen::Vector2f& sideways) {
  constexpr float kSameSurface = 0.04F;
  std::array<float, 2> sides{};
  for (const int side : {0, 1}) {
    for (int step = 1; step <= 3 && sides[side] == 0; ++step)
      sides[side] = value_at(inverse_depth, pixel + (2 * side - 1) * step * sideways);
  }
  const float nearer = std::max(sides[0], sides[1]);
  return std::abs(sides[0] - sides[1]) < kSameSurface * nearer ? (sides[0] + sides[1]) / 2 : nearer;
}

/// Along a straight line, inverse depth is linear in the image. From samples of (part of the way, inverse
/// depth), its values at both ends, if most of them agree.
std::optional<Eigen::Vector2d> fit_ends(const std::vector<Eigen::Vector2d>& samples, size_t enough,
                                        double tolerance) {
  if (samples.size() < enough) return std::nullopt;
  std::vector<double> slopes;
  for (size_t i = 0, j = samples.size() / 2; j < samples.size(); ++i, ++j)
    slopes.push_back((samples[j].y() - samples[i].y()) / (samples[j].x() - samples[i].x()));
  const double slope = median(slopes);
  std::vector<double> starts;
  for (const Eigen::Vector2d& sample : samples) starts.push_back(sample.y() - slope * sample.x());
  const double start = median(starts);
  Eigen::Matrix2d products = Eigen::Matrix2d::Zero();
  Eigen::Vector2d sums = Eigen::Vector2d::Zero();
  size_t agreeing = 0;
  for (size_t i = 0; i < samples.size(); ++i) {
    if (std::abs(starts[i] - start) > tolerance) continue;
    const Eigen::Vector2d shares(1 - samples[i].x(), samples[i].x());
    products += shares * shares.transpose();
    sums += shares * samples[i].y();
    ++agreeing;
  }
  const Eigen::Vector2d ends = products.inverse() * sums;
  return agreeing >= enough && ends.minCoeff() > 0 ? std::optional(ends) : std::nullopt;
}

}  // namespace

void add_corners(const PyramidLevel& image, Elements& elements) {
  constexpr int kMaxCorners = 300;
  constexpr double kLeastQuality = 0.005;  // Of the best corner's.
  constexpr double kSpacing = 6;           // pixels
  constexpr int kPatch = 9;
  constexpr float kMinContrast = 4;  // grey levels: less is noise
  cv::Mat smooth;
  cv::GaussianBlur(as_mat(image.intensity), smooth, {3, 3}, 0, 0, cv::BORDER_REPLICATE | cv::BORDER_ISOLATED);
  std::vector<cv::Point2f> corners;
  cv::goodFeaturesToTrack(smooth, corners, kMaxCorners, kLeastQuality, kSpacing);
  for (const cv::Point2f& corner : corners) {
    cv::Mat1f patch;
    cv::getRectSubPix(smooth, {kPatch, kPatch}, corner, patch);
    Eigen::VectorXf descriptor = Eigen::VectorXf::Map(patch[0], patch.total());
    const bool is_seen = descriptor.minCoeff() >= 0;
    descriptor.array() -= descriptor.mean();
    const Eigen::Vector2f pixel(corner.x, corner.y);
    const float inverse_depth = std::max(inverse_depth_of_edge(image.depth.inverse_depth, pixel, {1, 0}),
                                         inverse_depth_of_edge(image.depth.inverse_depth, pixel, {0, 1}));
    if (is_seen && inverse_depth > 0 && descriptor.norm() > kPatch * kMinContrast)
      elements.push_back({.position = lifted(image.depth.camera, pixel, inverse_depth),
                          .descriptor = descriptor.normalized()});
  }
}

void add_lines(const PyramidLevel& image, const std::vector<LineSegment>& segments, Elements& elements) {
  constexpr size_t kSamples = 16;
  constexpr double kTolerance = 4;        // Times the noise.
  constexpr double kPixelsPerPoint = 10;  // A segment of this length fixes a pose as well as a corner does.
  constexpr double kMaxEndOn = 0.95;      // Cosine with the ray: such a line is mostly the noise of depth.
  for (const LineSegment& segment : segments) {
    const Eigen::Vector2f sideways = (segment.to - segment.from).unitOrthogonal();
    std::vector<Eigen::Vector2d> samples;
    Eigen::Vector2f brightness = Eigen::Vector2f::Ones();
    for (size_t i = 0; i < kSamples; ++i) {
      const float part = (i + 0.5F) / kSamples;
      const Eigen::Vector2f pixel = segment.from + part * (segment.to - segment.from);
      brightness += Eigen::Vector2f(value_at(image.intensity, pixel + 2 * sideways),
                                    value_at(image.intensity, pixel - 2 * sideways))
                        .cwiseMax(0);
      if (const float inverse = inverse_depth_of_edge(image.depth.inverse_depth, pixel, sideways);
          inverse > 0)
        samples.emplace_back(part, inverse);
    }
    const std::optional<Eigen::Vector2d> ends =
        fit_ends(samples, 2 * kSamples / 3, kTolerance * image.depth.noise.level);
    if (!ends) continue;
    const Eigen::Vector3d from = lifted(image.depth.camera, segment.from, ends->x());
    const Eigen::Vector3d to = lifted(image.depth.camera, segment.to, ends->y());
    const Element line{Shape::kLine,
                       (from + to) / 2,
                       (to - from).normalized(),
                       (to - from).norm() / std::sqrt(12.0),
                       segment.length() / kPixelsPerPoint,
                       Eigen::VectorXf::Constant(1, std::log(brightness.x() / brightness.y()))};
    if (std::abs(line.direction.dot(line.position.normalized())) < kMaxEndOn) elements.push_back(line);
  }
}

void add_planes(const DepthImage& depth, double scene_depth, Elements& elements) {
  constexpr double kVoxel = 0.03;  // scene depths
  constexpr double kVoxelsPerPoint = 20;
  for (const PlanePatch& patch : extract_planes({surface_of(depth), kVoxel * scene_depth}))
    elements.push_back(
        {Shape::kPlane, patch.centre, patch.normal, patch.extents.norm(), patch.points / kVoxelsPerPoint});
}

Elements extract_shapes(const Words& shapes, HeldFrame& frame, const Sensor& sensor) {
  const auto wants = [&](const char* shape) { return std::ranges::count(shapes, shape) > 0; };
  const Pyramid& pyramid = frame.pyramid();
  const PyramidLevel image = pyramid.front().on(cpu_backend());
  Elements elements;
  if (wants("points")) add_corners(image, elements);
  if (wants("lines")) add_lines(image, segments_of(frame), elements);
  if (wants("planes"))
    add_planes(pyramid[pyramid.size() - 2].depth.on(cpu_backend()), sensor.scene_depth, elements);
  return elements;
}

}  // namespace reconstruct
