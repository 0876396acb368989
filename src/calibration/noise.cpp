#include "calibration/noise.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

struct DepthError {
  float depth = 0;
  float error = 0;

  auto operator<=>(const DepthError&) const = default;
};

/// Measures the point-to-plane distances between two aligned frames, on surfaces that face both cameras. The
/// pixels are chosen without regard to the images' content, which would bias the result.
std::vector<DepthError> errors_between(const View& source, const DepthImage& target,
                                       const Pose& target_from_source) {
  constexpr int kPlaces = 1500;
  constexpr float kMinFacing = 0.5F;
  constexpr float kOtherSurface = 0.15F;  // Of the depth.
  const DepthImage depth = source.pyramid.front().depth.on(cpu_backend());
  const NormalMap normals = depth.halved().halved().normals();
  const kernels::Rigid pose = kernels::to_rigid(target_from_source);
  const int step = std::sqrt(depth.camera.pixels() / kPlaces) + 1;
  std::vector<DepthError> errors;
  for (int y = 0; y + 4 < depth.camera.height; y += step) {
    for (int x = 0; x + 4 < depth.camera.width; x += step) {
      const float inverse = depth.inverse_depth.row(y)[x];
      if (inverse <= 0) continue;
      const kernels::Vec3 point =
          transform(pose, (1 / inverse) * kernels::scalar::pixel_ray(depth.camera, x, y));
      const float facing =
          -dot(rotate(pose, kernels::scalar::load(normals.in(), x / 4, y / 4)), point) / point.z;
      const auto at = project(target.camera, point);
      const auto other = interpolate(target.inverse_depth.in(), at);
      if (!at.inside || other.lowest <= 0 || facing < kMinFacing) continue;
      if (const float error = std::abs(1 / other.value - point.z); error < kOtherSurface * point.z)
        errors.push_back({point.z, std::min(facing, 1.0F) * error});
    }
  }
  return errors;
}

/// Least squares in the relative error, with no negative coefficient. Beyond the measured depths, the curve
/// leans towards the shape of `usual`.
Eigen::Vector3d fit_curve(const std::vector<DepthError>& bins, const DepthNoise& usual) {
  constexpr double kLeaning = 0.3;
  Eigen::MatrixXd rows(bins.size() + 2, 3);
  Eigen::VectorXd wanted = Eigen::VectorXd::Ones(rows.rows());
  const auto powers = [](double z) { return Eigen::RowVector3d(1, z, z * z); };
  for (size_t i = 0; i < bins.size(); ++i) rows.row(i) = powers(bins[i].depth) / bins[i].error;
  for (Eigen::Index i = bins.size();
       const auto& [end, beyond] : {std::pair(bins.front(), 0.4F), {bins.back(), 2.5F}}) {
    const double growth = kernels::scalar::depth_sigma(usual, beyond * end.depth) /
                          kernels::scalar::depth_sigma(usual, end.depth);
    wanted[i] = kLeaning;
    rows.row(i++) = kLeaning * powers(beyond * end.depth) / (growth * end.error);
  }
  const Eigen::Matrix3d normal = rows.transpose() * rows;
  const Eigen::Vector3d pull = rows.transpose() * wanted;
  Eigen::Vector3d curve = Eigen::Vector3d::Zero();
  for (int sweep = 0; sweep < 3000; ++sweep) {
    const int k = sweep % 3;
    curve[k] = std::max(curve[k] + (pull[k] - normal.row(k).dot(curve)) / normal(k, k), 0.0);
  }
  return curve;
}

}  // namespace

DepthNoise measure_noise(const Frames& frames, const Odometry& odometry, const AlignmentOptions& alignment,
                         const DepthNoise& least, const Backend& backend) {
  constexpr size_t kBins = 10;
  constexpr size_t kMinPerBin = 100;
  // An error below this share of `least` is rounding in exact data, and says nothing about a sensor.
  constexpr float kExact = 0.05F;
  std::vector<int> later(std::max(frames.count() - 1, 0));
  std::iota(later.begin(), later.end(), 1);
  later = spread(later, kProbePairs);
  const auto of_pairs = parallel_map(later.size(), [&](size_t i) {
    const TrackedFrame& tracked = odometry.frames()[later[i]];
    const int earlier = tracked.reference >= 0 ? tracked.reference : later[i] - 1;
    const View source(load_pyramid(frames, earlier, backend), kProbeSamples);
    const Pyramid target = load_pyramid(frames, later[i], backend);
    const PosedView origin{&source};
    const Alignment found = align({&origin, 1}, target, tracked.reference_from_frame,
                                  tracked.reference >= 0 ? Guess::kClose : Guess::kRough, alignment);
    const bool is_aligned =
        found.credible() || (found.fit.has_texture() ? found.fit.correlation > kSameLook : found.converged);
    return is_aligned ? errors_between(source, target.front().depth.on(cpu_backend()),
                                       found.world_from_target.inverse())
                      : std::vector<DepthError>();
  });
  std::vector<DepthError> errors;
  for (const auto& own : of_pairs) errors.insert(errors.end(), own.begin(), own.end());
  if (errors.size() < kBins * kMinPerBin) return least;
  std::sort(errors.begin(), errors.end());

  std::vector<DepthError> bins;
  for (size_t bin = 0; bin < kBins; ++bin) {
    const std::span<const DepthError> own(&errors[bin * errors.size() / kBins], errors.size() / kBins);
    std::vector<float> sizes;
    for (const DepthError& error : own) sizes.push_back(error.error);
    const float depth = own[own.size() / 2].depth;
    // Both frames err.
    bins.push_back({depth, std::max<float>(kSigmaPerMedian * median(sizes) / std::numbers::sqrt2,
                                           kExact * kernels::scalar::depth_sigma(least, depth))});
    log::debug("  noise at {:.2f} m: {:.2f} mm", depth, 1000 * bins.back().error);
  }
  const Eigen::Vector3d curve = fit_curve(bins, least);
  DepthNoise noise(curve.sum() / 1.5);
  Eigen::Vector3f::Map(noise.shape.data()) = curve.cast<float>() / noise.level;
  const float z = frames.sensor.scene_depth;
  noise.level *=
      std::max(1.0F, kernels::scalar::depth_sigma(least, z) / kernels::scalar::depth_sigma(noise, z));
  return noise;
}

}  // namespace reconstruct
