#include "registration/icp.h"

#include "core/statistics.h"
#include "kernels/scalar.h"

namespace reconstruct {
namespace {

constexpr Pairing kPairing{.probes = 2000, .reach_in_voxels = 2.5, .min_normal_cosine = 0.707F};
constexpr double kMinSpread = 0.02;  // voxels: keeps weights finite on exact clouds
// In voxels. A change of nearest neighbours alone moves the pose this much.
constexpr double kSettledStep = 0.03;
constexpr size_t kMotionProbes = 50;  // points on which a step is measured
constexpr size_t kMinCorrespondences = 20;

/// What normals with a scatter of 6° would give on a plane.
constexpr double kMinConstraint = 0.006;

ConstraintSpectrum spectrum_about(const std::vector<Correspondence>& pairs) {
  Points points;
  for (const Correspondence& pair : pairs) points.push_back(pair.point);
  return {centroid(points), spread_radius(points)};
}

/// n·(T·p − q) in metres, with q the nearest target point and n its normal.
std::vector<Residual> point_to_plane(const std::vector<Correspondence>& pairs, const Cloud& target) {
  std::vector<Residual> residuals;
  residuals.reserve(pairs.size());
  for (const Correspondence& pair : pairs) {
    const Eigen::Vector3f& normal = target.normals[pair.target];
    residuals.push_back(
        {pair.point, normal, normal.dot(pair.point - target.points[pair.target]), pair.weight});
  }
  return residuals;
}

}  // namespace

bool Registration::constrained() const { return constraint >= kMinConstraint; }

double robust_scale(const std::vector<Residual>& residuals, double floor) {
  std::vector<float> sizes(residuals.size());
  std::transform(residuals.begin(), residuals.end(), sizes.begin(),
                 [](const Residual& r) { return std::abs(r.value); });
  return std::max(kSigmaPerMedian * median(std::move(sizes)), floor);
}

NormalEquations robust_system(const std::vector<Residual>& residuals, double scale) {
  NormalEquations system;
  for (const auto& [point, direction, value, weight] : residuals) {
    system.add(point.cast<double>(), direction.cast<double>(), value,
               weight * kernels::scalar::cauchy_weight(value, scale));
  }
  return system;
}

Registration run_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial,
                     int max_iterations, const ExtraTerm& extra) {
  const Points probes = spread(source.cloud.points, kMotionProbes);

  Registration result{.target_from_source = initial};
  // The robust scale shrinks by at most half in an iteration. Otherwise the surfaces that already fit would
  // turn those that do not fit yet into outliers.
  double scale = target.voxel;
  for (int i = 0; i < max_iterations && !result.converged; ++i) {
    const std::vector<Correspondence> pairs = correspond(source, target, result.target_from_source, kPairing);
    if (pairs.size() < kMinCorrespondences) return {.target_from_source = initial};
    const std::vector<Residual> residuals = point_to_plane(pairs, target.cloud);
    const double rms = robust_scale(residuals, kMinSpread * target.voxel);
    scale = std::max(rms, scale / 2);
    NormalEquations system = robust_system(residuals, scale);
    ConstraintSpectrum spectrum = spectrum_about(pairs);
    spectrum.add(system.hessian, 1);
    if (extra) {
      const NormalEquations more = extra(pairs);
      system.add(more);
      spectrum.add(more.hessian, 1);
    }
    const Matrix6 strong = spectrum.strong_part(kMinConstraint);
    system = {strong.transpose() * system.hessian * strong, strong.transpose() * system.gradient};

    const Pose moved = orthonormalised(exp_se3(strong * system.solve()) * result.target_from_source);
    const bool still =
        rms_displacement(probes, moved, result.target_from_source) < kSettledStep * target.voxel;
    const double inlier_share = share(pairs.size(), std::min(kPairing.probes, source.cloud.points.size()));
    result = {moved, system.hessian, inlier_share, rms, spectrum.weakest(), still && scale < 2 * rms};
  }
  return result;
}

Registration assessed_at(const IndexedCloud& source, const IndexedCloud& target,
                         const Pose& target_from_source) {
  Registration result = run_icp(source, target, target_from_source, 1);
  result.target_from_source = target_from_source;
  result.converged = result.inlier_share > 0;
  return result;
}

}  // namespace reconstruct
