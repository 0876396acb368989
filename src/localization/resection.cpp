#include "localization/resection.h"

#include <opencv2/calib3d.hpp>
#include <set>

#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr int kLeastMatches = 6;  // Twice as many as any pose fits.
// Of the image's width. An unknown lens and a rolling shutter each move a keypoint by about half of it.
constexpr double kInlierShare = 0.0125;

cv::Matx33d matrix_of(const Camera& camera) {
  return {camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1};
}

Pose pose_of(const cv::Vec3d& turn, const cv::Vec3d& shift) {
  return Eigen::Translation3d(shift[0], shift[1], shift[2]) *
         exp_se3((Vector6() << 0, 0, 0, turn[0], turn[1], turn[2]).finished());
}

/// Some matches as OpenCV takes them.
struct Sightlines {
  void add(const Eigen::Vector3d& pixel, const Eigen::Vector3d& point) {
    pixels.emplace_back(pixel.x(), pixel.y());
    points.emplace_back(point.x(), point.y(), point.z());
  }

  std::vector<cv::Point2f> pixels;
  std::vector<cv::Point3f> points;
};

/// One match for each keypoint that a pose explains, with its point in that camera's frame.
Sightlines inliers_of(const Matches& matches, const Resection& guess) {
  const Camera& camera = guess.camera;
  Sightlines inliers;
  std::set<std::pair<double, double>> used;
  for (int i = 0; i < matches.size(); ++i) {
    const Eigen::Vector3d point = guess.world_from_camera.inverse() * matches.target.col(i).eval();
    const Eigen::Vector3d pixel(camera.fx * point.x() / point.z() + camera.cx,
                                camera.fy * point.y() / point.z() + camera.cy, 0);
    if (point.z() > 0 && (pixel - matches.source.col(i)).norm() < kInlierShare * camera.width &&
        used.emplace(matches.source(0, i), matches.source(1, i)).second)
      inliers.add(matches.source.col(i), point);
  }
  return inliers;
}

std::optional<Resection> by_ransac(const Matches& matches, const Camera& camera) {
  constexpr int kMostDraws = 1500;
  Sightlines all;
  for (int i = 0; i < matches.size(); ++i) all.add(matches.source.col(i), matches.target.col(i));
  cv::Vec3d turn;
  cv::Vec3d shift;
  if (!cv::solvePnPRansac(all.points, all.pixels, matrix_of(camera), cv::noArray(), turn, shift, false,
                          kMostDraws, kInlierShare * camera.width, 0.999, cv::noArray(), cv::SOLVEPNP_AP3P))
    return std::nullopt;
  Resection found{pose_of(turn, shift).inverse(), camera};
  found.inliers = inliers_of(matches, found).points.size();
  return found;
}

/// One step of Gauss-Newton on the inliers. Returns whether there are enough.
bool improve(const Matches& matches, bool frees_focal, Resection& found) {
  const Sightlines inliers = inliers_of(matches, found);
  found.inliers = inliers.points.size();
  if (found.inliers < kLeastMatches) return false;
  std::vector<cv::Point2f> projected;
  cv::Mat1d slopes;  // By the turn, the shift, fx and fy, and more.
  cv::projectPoints(inliers.points, cv::Vec3d(), cv::Vec3d(), matrix_of(found.camera), cv::noArray(),
                    projected, slopes);
  Eigen::Matrix<double, Eigen::Dynamic, 7> jacobian(slopes.rows, 7);
  Eigen::VectorXd residuals(slopes.rows);
  std::vector<double> depths;
  for (int row = 0; row < slopes.rows; ++row) {
    jacobian.row(row) << Vector6::Map(slopes[row]).transpose(), slopes(row, 6) + slopes(row, 7);
    residuals[row] = cv::Vec2f(inliers.pixels[row / 2] - projected[row / 2])[row % 2];
    depths.push_back(inliers.points[row / 2].z);
  }
  Eigen::MatrixXd hessian = jacobian.transpose() * jacobian;
  if (!frees_focal) hessian(6, 6) = kHeld;
  const Eigen::MatrixXd covariance = hessian.ldlt().solve(Eigen::MatrixXd::Identity(7, 7));
  const Eigen::VectorXd step = covariance * (jacobian.transpose() * residuals);
  found.world_from_camera =
      found.world_from_camera * pose_of(cv::Vec3d(step.data()), cv::Vec3d(step.data() + 3)).inverse();
  found.camera.fx += step[6];
  found.camera.fy += step[6];
  found.sigma =
      std::sqrt(residuals.squaredNorm() / (slopes.rows - 7) * covariance.diagonal().segment<3>(3).sum()) /
      median(depths);
  return step.allFinite();
}

}  // namespace

std::optional<Resection> resect(const Matches& matches, const Camera& camera) {
  if (matches.size() < kLeastMatches) return std::nullopt;
  std::optional<Resection> best;
  if (camera.fx > 0) best = by_ransac(matches, camera);
  // From a view of 100° to one of 30°.
  for (int step = 0; camera.fx == 0 && step < 8; ++step) {
    Camera trial = camera;
    trial.fx = trial.fy = 0.42 * std::pow(1.24, step) * std::max(camera.width, camera.height);
    const std::optional<Resection> found = by_ransac(matches, trial);
    if (found && (!best || found->inliers > best->inliers)) best = found;
  }
  for (int step = 0; best && step < 6; ++step) {
    if (!improve(matches, camera.fx == 0, *best)) best.reset();
  }
  return best;
}

}  // namespace reconstruct
