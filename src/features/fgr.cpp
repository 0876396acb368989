#include "features/fgr.h"

#include <open3d/pipelines/registration/FastGlobalRegistration.h>
#include <open3d/pipelines/registration/Registration.h>

#include <random>

#include "core/open3d_bridge.h"

namespace reconstruct {
namespace {

namespace o3d = open3d::pipelines::registration;

/// Open3D's own tuple test draws from a global generator, so its result would depend on other threads.
std::vector<int> tuple_test(const Matches& matches, double tolerance) {
  constexpr size_t kMaxTuples = 300;
  std::minstd_rand random(matches.size());
  const auto any_match = [&] { return static_cast<int>(random() % matches.size()); };
  std::vector<int> kept;
  for (int draw = 0; draw < 300 * matches.size() && kept.size() < 3 * kMaxTuples; ++draw) {
    const std::array triple{any_match(), any_match(), any_match()};
    if (matches.is_rigid(triple, tolerance)) kept.insert(kept.end(), triple.begin(), triple.end());
  }
  return kept;
}

open3d::geometry::PointCloud as_cloud(const Eigen::Matrix3Xd& columns) {
  return {std::vector<Eigen::Vector3d>(columns.colwise().begin(), columns.colwise().end())};
}

}  // namespace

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

}  // namespace reconstruct
