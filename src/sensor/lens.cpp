#include "sensor/lens.h"

#include <fmt/format.h>
#include <Eigen/QR>

#include <algorithm>
#include <opencv2/calib3d.hpp>

#include "core/error.h"
#include "core/limits.h"
#include "core/opencv_view.h"

namespace reconstruct {
namespace {

cv::Matx33d matrix_of(const Camera& camera) {
  return {camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1};
}

bool is_fisheye(const Lens& lens) { return lens.model == Lens::Model::kFisheye; }

Lens lens_of(Lens::Model model, std::span<const double> values) {
  Lens lens{model};
  std::copy(values.begin(), values.end(), lens.coefficients.begin());
  return lens;
}

}  // namespace

Camera pinhole(std::span<const double> values) {
  const auto at = [&](size_t i) {
    return static_cast<float>(std::clamp(values[i], -limits::kMagnitude, limits::kMagnitude));
  };
  return {0, 0, at(0), at(1), at(2), at(3)};
}

int image_side(double pixels) { return static_cast<int>(std::clamp<double>(pixels, 0, limits::kImageSide)); }

Camera resized(const Camera& camera, int width, int height) {
  if (camera.width == width && camera.height == height) return camera;
  const float across = static_cast<double>(width) / camera.width;
  const float down = static_cast<double>(height) / camera.height;
  return {width,
          height,
          camera.fx * across,
          camera.fy * down,
          (camera.cx + 0.5F) * across - 0.5F,
          (camera.cy + 0.5F) * down - 0.5F};
}

bool same_intrinsics(const Camera& a, const Camera& b) { return matrix_of(a) == matrix_of(b); }

Lens rational_lens(std::span<const double> values) {
  if (values.size() != 4 && values.size() != 5 && values.size() != 8)
    reject("distortion takes k1, k2, p1, p2, then perhaps k3, then perhaps k4, k5, k6; not {} numbers",
           values.size());
  return lens_of(Lens::Model::kRational, values);
}

Lens polynomial_lens(const std::array<double, 4>& radial, double p1, double p2, const Camera& camera) {
  constexpr int kSamples = 64;
  constexpr double kBeyondCorner = 1.5;  // In r². A barrel lens shows more than the pinhole does.
  constexpr double kRidge = 1e-6;        // It keeps the divisor near 1, and so free of poles.
  if (radial[3] == 0) return rational_lens(std::array{radial[0], radial[1], p1, p2, radial[2]});
  const double reach =
      kBeyondCorner * (std::pow(camera.cx / camera.fx, 2) + std::pow(camera.cy / camera.fy, 2));
  // With s = r², the factor f = (1 + a·s)/(1 + b·s) is linear in a and b once the divisor is multiplied out.
  Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(kSamples + 3, 6);
  Eigen::VectorXd excess = Eigen::VectorXd::Zero(kSamples + 3);
  for (int i = 0; i < kSamples; ++i) {
    const double s = reach * (i + 1) / kSamples;
    const Eigen::RowVector3d powers(s, s * s, s * s * s);
    excess[i] = s * (radial[0] + s * (radial[1] + s * (radial[2] + s * radial[3])));
    rows.row(i) << powers, -(1 + excess[i]) * powers;
  }
  rows.bottomRightCorner(3, 3).diagonal().setConstant(kRidge);
  const Eigen::VectorXd k = rows.householderQr().solve(excess);
  return named_lens("", {k[0], k[1], p1, p2, k[2], k[3], k[4], k[5]});
}

Lens fisheye_lens(std::span<const double> values) {
  if (values.size() != 4) reject("a fisheye lens takes k1 to k4, not {} numbers", values.size());
  return lens_of(Lens::Model::kFisheye, values);
}

Lens named_lens(const std::string& model, std::vector<double> values) {
  std::string name;
  for (const unsigned char letter : model) name += static_cast<char>(std::tolower(letter));
  const auto mentions = [&](const char* part) { return name.find(part) != std::string::npos; };
  const auto drop_zeros_beyond = [&](size_t count) {
    while (values.size() > count && values.back() == 0) values.pop_back();
  };
  if (!std::all_of(values.begin(), values.end(),
                   [](double value) { return std::abs(value) < limits::kMagnitude; }))
    reject("the distortion is not finite");
  if (mentions("equi") || mentions("fisheye") || mentions("kannala")) {
    drop_zeros_beyond(4);
    return fisheye_lens(values);
  }
  drop_zeros_beyond(0);
  if (values.size() <= 8) values.resize(8);
  return rational_lens(values);
}

bool is_ideal(const Lens& lens) { return !is_fisheye(lens) && lens.coefficients == Lens().coefficients; }

std::vector<double> coefficients_of(const Lens& lens) {
  const auto& all = lens.coefficients;
  const bool divides = std::any_of(all.begin() + 5, all.end(), [](double value) { return value != 0; });
  return {all.begin(), all.begin() + (is_fisheye(lens) ? 4 : divides ? 8 : 5)};
}

std::string describe(const Lens& lens) {
  if (is_ideal(lens)) return "no distortion";
  const std::vector<double> values = coefficients_of(lens);
  const char* model = is_fisheye(lens) ? "fisheye" : values.size() == 8 ? "rational" : "Brown-Conrady";
  return fmt::format("{} {:g}", model, fmt::join(values, ","));
}

PixelMap map_into(const Camera& recorded, const Lens& lens, const Camera& ideal,
                  const Eigen::Matrix3d& ideal_from_recorded) {
  if (same_intrinsics(recorded, ideal) && is_ideal(lens) && ideal_from_recorded.isIdentity()) return {};
  const cv::Matx33d turn = cv::Matx33d(ideal_from_recorded.data()).t();
  PixelMap map{{ideal.width, ideal.height}, {ideal.width, ideal.height}};
  const cv::Size size(ideal.width, ideal.height);
  if (is_fisheye(lens)) {
    cv::fisheye::initUndistortRectifyMap(matrix_of(recorded), coefficients_of(lens), turn, matrix_of(ideal),
                                         size, CV_32F, as_mat(map.x), as_mat(map.y));
  } else {
    cv::initUndistortRectifyMap(matrix_of(recorded), coefficients_of(lens), turn, matrix_of(ideal), size,
                                CV_32F, as_mat(map.x), as_mat(map.y));
  }
  return map;
}

std::vector<Eigen::Vector2f> rays_through(const std::vector<Eigen::Vector2f>& pixels, const Camera& camera,
                                          const Lens& lens) {
  constexpr double kMaxMiss = 0.25;  // pixels: by which a ray may miss its pixel when it is projected again
  const cv::TermCriteria until(cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 50, 1e-3);
  std::vector<cv::Point2d> recorded;
  for (const Eigen::Vector2f& pixel : pixels) recorded.emplace_back(pixel.x(), pixel.y());
  std::vector<cv::Point2d> ideal;
  std::vector<cv::Point2d> again;
  if (is_fisheye(lens)) {
    cv::fisheye::undistortPoints(recorded, ideal, matrix_of(camera), coefficients_of(lens));
    cv::fisheye::distortPoints(ideal, again, matrix_of(camera), coefficients_of(lens));
  } else {
    cv::undistortPoints(recorded, ideal, matrix_of(camera), coefficients_of(lens), cv::noArray(),
                        cv::noArray(), until);
    std::vector<cv::Point3d> points;
    cv::convertPointsToHomogeneous(ideal, points);
    cv::projectPoints(points, cv::Vec3d(), cv::Vec3d(), matrix_of(camera), coefficients_of(lens), again);
  }
  std::vector<Eigen::Vector2f> rays(pixels.size(), Eigen::Vector2f::Constant(NAN));
  for (size_t i = 0; i < rays.size(); ++i) {
    if (cv::norm(again[i] - recorded[i]) < kMaxMiss)
      rays[i] = Eigen::Vector2d(ideal[i].x, ideal[i].y).cast<float>();
  }
  return rays;
}

}  // namespace reconstruct
