#include "registration/register.h"

#include "core/parallel.h"
#include "core/setting.h"
#include "registration/appearance_term.h"
#include "registration/cloud_fit.h"
#include "registration/coloured_icp.h"
#include "registration/fgr.h"
#include "registration/fpfh.h"
#include "registration/matching.h"
#include "registration/normals.h"

namespace reconstruct {
namespace {

constexpr int kIterations = 20;

using Solver = Registration (*)(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial);

Registration by_shape(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  return run_icp(source, target, initial, kIterations);
}

Registration with_colour(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  return run_icp(source, target, initial, kIterations, colour_term(source, target));
}

Registration with_descriptors(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  return run_icp(source, target, initial, kIterations, descriptor_term(source, target));
}

struct Cost {
  std::string_view name;
  Solver coarse;
  Solver finest;
};

/// Descriptors vary over a longer way than colour does, so they guide the coarse levels too.
constexpr std::array kCosts{Cost{"geometric", by_shape, by_shape}, Cost{"rgb", by_shape, with_colour},
                            Cost{"colored", by_shape, run_coloured_icp},
                            Cost{"feature", with_descriptors, with_descriptors}};

/// Moves the cloud to the origin, for the sake of the solvers' conditioning, and returns centred_from_cloud.
Pose prepare(Cloud& cloud, double voxel) {
  Pose centred_from_cloud(Eigen::Translation3d(-centroid(cloud.points)));
  cloud = voxel_downsample(transformed(std::move(cloud), centred_from_cloud), voxel / 3);
  if (cloud.normals.empty()) cloud.normals = estimate_normals(cloud.points, 2 * voxel);
  return centred_from_cloud;
}

/// Those of FGR and RANSAC, with descriptors at two scales.
std::vector<Pose> guesses_from_fpfh(const CloudPyramid& source, const CloudPyramid& target) {
  constexpr size_t kMaxFeatures = 5000;
  constexpr double kInlierDistance = 1.4;  // voxels: a little over the spacing of the points
  std::vector<Pose> guesses;
  for (const size_t level : {1, 0}) {
    const double voxel = source[level].voxel;
    const Matches matches = match_mutually(fpfh_features(source[level].cloud, voxel, kMaxFeatures),
                                           fpfh_features(target[level].cloud, voxel, kMaxFeatures));
    for (const std::optional<Pose>& guess : {align_by_fgr(matches, kInlierDistance * voxel),
                                             align_by_ransac(matches, kInlierDistance * voxel)}) {
      if (guess) guesses.push_back(*guess);
    }
  }
  return guesses;
}

/// The dense result of each guess.
std::vector<std::pair<Registration, CloudFit>> search(const CloudPyramid& source, const CloudPyramid& target,
                                                      const std::vector<Pose>& guesses) {
  const bool coloured = !source[0].cloud.colours.empty() && !target[0].cloud.colours.empty();
  std::vector<std::pair<Registration, CloudFit>> results;
  for (const Pose& guess : guesses.empty() ? guesses_from_fpfh(source, target) : guesses) {
    const Registration found = register_densely(source, target, guess, coloured ? "rgb" : "geometric");
    results.emplace_back(found, fit_of(source[1], target[1], found.target_from_source));
  }
  return results;
}

}  // namespace

Words registration_costs() { return names_in(kCosts); }

Registration register_densely(const CloudPyramid& source, const CloudPyramid& target, const Pose& initial,
                              std::string_view cost) {
  const Cost& chosen = find_named(kCosts, cost);
  Pose pose = initial;
  for (size_t level = 0; level + 1 < source.size(); ++level)
    pose = chosen.coarse(source[level], target[level], pose).target_from_source;
  return chosen.finest(source.back(), target.back(), pose);
}

std::optional<Registration> register_clouds(Cloud source, Cloud target, std::vector<Pose> guesses,
                                            std::string* doubt) {
  constexpr double kVoxelsPerRadius = 16;
  const double voxel =
      std::min(spread_radius(source.points), spread_radius(target.points)) / kVoxelsPerRadius;
  if (voxel <= 0) return std::nullopt;
  const bool signs_unknown = source.normals.empty() || target.normals.empty();
  const Pose centred_from_source = prepare(source, voxel);
  const Pose centred_from_target = prepare(target, voxel);
  for (Pose& guess : guesses) guess = centred_from_target * guess * centred_from_source.inverse();

  const CloudPyramid target_levels = build_cloud_pyramid(target, voxel);
  const auto found = parallel_map(signs_unknown ? 2 : 1, [&](size_t flipped) {
    Cloud oriented = source;
    for (Eigen::Vector3f& normal : oriented.normals) normal *= flipped == 1 ? -1 : 1;
    return search(build_cloud_pyramid(oriented, voxel), target_levels, guesses);
  });
  std::vector<std::pair<Registration, CloudFit>> results;
  for (const auto& some : found) results.insert(results.end(), some.begin(), some.end());
  std::ranges::stable_sort(results, std::greater(),
                           [](const auto& result) { return result.second.quality(); });
  if (const std::string cause = doubt_about(results, IndexedCloud(source, voxel)); !cause.empty()) {
    if (doubt != nullptr) *doubt = cause;
    return std::nullopt;
  }
  Registration best = results.front().first;
  best.target_from_source = centred_from_target.inverse() * best.target_from_source * centred_from_source;
  best.information =
      adjoint(centred_from_target).transpose() * best.information * adjoint(centred_from_target);
  return best;
}

}  // namespace reconstruct
