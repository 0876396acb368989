#include "registration/open3d_adapter.h"

#include <open3d/pipelines/registration/ColoredICP.h>
#include <open3d/pipelines/registration/FastGlobalRegistration.h>
#include <open3d/pipelines/registration/Feature.h>
#include <open3d/pipelines/registration/Registration.h>

#include <random>

#include "core/open3d_bridge.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

namespace o3d = open3d::pipelines::registration;

/// Open3D's own tuple test draws from a global generator, so its result would depend on other threads.
std::vector<int> tuple_test(const Matches& matches, double tolerance) {
  constexpr size_t kMaxTuples = 300;
  constexpr int kDrawsPerMatch = 300;  // Finds tuples down to about one true match in ten.
  std::minstd_rand random(matches.size());
  const auto any_match = [&] { return static_cast<int>(random() % matches.size()); };
  std::vector<int> kept;
  for (int draw = 0; draw < kDrawsPerMatch * matches.size() && kept.size() < 3 * kMaxTuples; ++draw) {
    const std::array triple{any_match(), any_match(), any_match()};
    if (matches.is_rigid(triple, tolerance)) kept.insert(kept.end(), triple.begin(), triple.end());
  }
  return kept;
}

open3d::geometry::PointCloud as_cloud(const Eigen::Matrix3Xd& columns) {
  return {std::vector<Eigen::Vector3d>(columns.colwise().begin(), columns.colwise().end())};
}

}  // namespace

Points estimate_normals(const Points& points, double radius) {
  constexpr int kMaxNeighbours = 30;
  constexpr size_t kOrientationNeighbours = 8;
  const SerialOpenMp serial;
  open3d::geometry::PointCloud cloud = to_open3d({points, {}, {}});
  cloud.EstimateNormals(open3d::geometry::KDTreeSearchParamHybrid(radius, kMaxNeighbours));
  try {
    cloud.OrientNormalsConsistentTangentPlane(kOrientationNeighbours);
  } catch (const std::exception&) {  // Its triangulation fails on a flat cloud, where one side will do.
    cloud.OrientNormalsToAlignWithDirection(Eigen::Vector3d(cloud.normals_.front()));
  }
  const Eigen::Vector3d centre = cloud.GetCenter();
  double outwards = 0;
  for (size_t i = 0; i < points.size(); ++i) outwards += cloud.normals_[i].dot(cloud.points_[i] - centre);
  if (outwards < 0) {
    for (Eigen::Vector3d& normal : cloud.normals_) normal = -normal;
  }
  return cast_points<float>(cloud.normals_);
}

Features fpfh_features(const Cloud& cloud, double voxel, size_t count) {
  constexpr int kMaxNeighbours = 80;
  constexpr double kFeatureRadius = 5;  // voxels, as in Zhou et al. 2016
  if (cloud.points.empty()) return {};
  const SerialOpenMp serial;
  const Eigen::MatrixXd histograms =
      open3d::pipelines::registration::ComputeFPFHFeature(
          to_open3d(cloud), open3d::geometry::KDTreeSearchParamHybrid(kFeatureRadius * voxel, kMaxNeighbours))
          ->data_;

  const Eigen::VectorXd ordinary = histograms.rowwise().mean();
  std::vector<std::pair<double, int>> scored;
  for (int i = 0; i < histograms.cols(); ++i) {
    if (histograms.col(i).sum() > 0) scored.emplace_back((histograms.col(i) - ordinary).squaredNorm(), i);
  }
  const std::vector<int> kept = best_of(scored, count);
  Features features{{}, histograms(Eigen::all, kept).transpose().cast<float>()};
  for (const int i : kept) features.points.push_back(cloud.points[i]);
  return features;
}

std::optional<Pose> align_by_fgr(const Matches& matches, double inlier_distance) {
  constexpr size_t kMinCorrespondences = 30;
  o3d::CorrespondenceSet correspondences;
  for (const int i : tuple_test(matches, inlier_distance / 2)) correspondences.emplace_back(i, i);
  if (correspondences.size() < kMinCorrespondences) return std::nullopt;

  // Open3D scales the points into the unit sphere, and takes this distance for the last squared kernel width.
  const double radius =
      (matches.source.colwise() - matches.source.rowwise().mean()).colwise().norm().maxCoeff();
  o3d::FastGlobalRegistrationOption option;
  option.maximum_correspondence_distance_ = std::pow(inlier_distance / radius, 2);
  option.tuple_test_ = false;
  const SerialOpenMp serial;
  const Pose pose(o3d::FastGlobalRegistrationBasedOnCorrespondence(
                      as_cloud(matches.source), as_cloud(matches.target), correspondences, option)
                      .transformation_);
  return pose.matrix().allFinite() ? std::optional(pose) : std::nullopt;
}

Registration run_coloured_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  namespace o3d = open3d::pipelines::registration;
  constexpr size_t kMaxSamples = 5000;
  constexpr int kIterations = 15;
  constexpr double kReach = 1.5;  // voxels: to the next point, also along a diagonal
  if (run_icp(source, target, initial, 1).inlier_share == 0)
    return {.target_from_source = initial};  // Open3D would throw.

  const SerialOpenMp serial;
  const o3d::RegistrationResult found = o3d::RegistrationColoredICP(
      to_open3d(thinned(source.cloud, kMaxSamples)), to_open3d(target.cloud), kReach * target.voxel,
      initial.matrix(), o3d::TransformationEstimationForColoredICP(),
      o3d::ICPConvergenceCriteria(1e-6, 1e-6, kIterations));
  const Pose target_from_source = orthonormalised(Pose(found.transformation_));
  Registration result = run_icp(source, target, target_from_source, 1);
  result.target_from_source = target_from_source;
  result.converged = result.inlier_share > 0;
  return result;
}

}  // namespace reconstruct
